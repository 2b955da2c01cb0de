"""Textures, shaders and passes. The only package that calls Blender's `gpu` module."""
