"""The render engine, SVG, Grease Pencil, meshes and the Python functions."""
