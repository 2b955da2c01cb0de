"""Pens, patterns, brushes and ribbons. NumPy only."""
