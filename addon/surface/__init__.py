"""From a cage to patches and basis tables. NumPy only."""
