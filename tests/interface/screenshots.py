"""Code to run in the real Blender, and what to look for in its screenshots."""

import numpy as np

TOGGLE = "bpy.ops.limitline.toggle('EXEC_DEFAULT', True)\n"
RED_INK = """
for kind in ("silhouette", "crease", "boundary", "ridge"):
    pens = getattr(settings.style, kind)
    pens.visible.color, pens.hidden.color, pens.hidden.opacity = (1, 0, 0), (0, 0, 1), 1
    pens.visible.width = pens.hidden.width = 3
"""
SHARP = (
    'cube.data.attributes.new("crease_edge", "FLOAT", "EDGE").data.foreach_set("value", [1] * 12)\n'
)


def near(picture, colour, tolerance=25):
    return np.abs(picture - colour).max(2) <= tolerance


def ink(picture):
    return near(picture, (255, 0, 0))


def hidden_ink(picture):
    return near(picture, (0, 0, 255))


def lit(picture):
    return (picture.min(2) > 115) & (np.ptp(picture, axis=2) < 20)


def changed(a, b):
    return int((np.abs(a - b).max(2) > 30).sum())
