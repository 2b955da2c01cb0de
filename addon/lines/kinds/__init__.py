"""The kinds of line."""
