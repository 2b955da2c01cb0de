"""From the depsgraph to plain data."""
