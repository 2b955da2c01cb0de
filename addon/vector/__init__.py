"""Ribbons as SVG paths and layers."""
