"""Instances, views, polygon meshes and levels of detail. NumPy only."""
