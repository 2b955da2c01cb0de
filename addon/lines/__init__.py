"""Finding lines, chaining them and cutting them by visibility. NumPy only."""
