"""From surfaces to styled strokes. NumPy only."""
