"""The draw handler, Blender's handlers and picking."""
