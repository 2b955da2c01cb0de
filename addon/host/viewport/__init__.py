"""The draw handler, Blender's handlers, picking and the stand-ins for cages."""
