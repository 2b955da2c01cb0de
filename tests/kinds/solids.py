"""A ball, a tube and a box with closed forms, each as a limit surface and as polygons."""

from itertools import pairwise

import bpy
import cages
import numpy as np
import pytest
import scenes

PIXEL = 0.01  # in the views that are 4 wide
TURN = np.linspace(0, 2 * np.pi, 3000)
both_ways = pytest.mark.parametrize("exact", [True, False], ids=["limit", "polygons"])


def ball(exact):
    """Of radius 1, like the next two."""
    if exact:
        return scenes.ball()
    bpy.ops.mesh.primitive_uv_sphere_add(segments=96, ring_count=48)
    bpy.context.object.data.shade_smooth()
    return scenes.enable(scheme="NONE")


def tube(exact, closed=True):
    """Along z, from -1 to 1."""
    sides = 32 if exact else 96
    radius = 3 / (2 + np.cos(2 * np.pi / sides)) if exact else 1  # a B-spline shrinks by so much
    turns = np.arange(sides) * 2 * np.pi / sides
    points = [(radius * np.cos(t), radius * np.sin(t), z) for z in (-1, 1) for t in turns]
    walls = [[i, (i + 1) % sides, (i + 1) % sides + sides, i + sides] for i in range(sides)]
    ends = [list(range(sides))[::-1], list(range(sides, 2 * sides))]
    rims = [wall[:2] for wall in walls] + [wall[2:] for wall in walls]
    cage = cages.Cage(points, walls + ends * closed).creased(10, *rims)
    return scenes.add(cage, scheme="CATMULL_CLARK" if exact else "NONE")


def box(exact):
    return scenes.add(
        cages.cube().creased(10), smooth=False, scheme="CATMULL_CLARK" if exact else "NONE"
    )


def circle(normal, radius=1.0, centre=(0, 0, 0)):
    normal = np.divide(normal, np.linalg.norm(normal))
    x = np.cross(normal, (0.3, 0.5, 0.7))
    x /= np.linalg.norm(x)
    return centre + radius * (
        np.outer(np.cos(TURN), x) + np.outer(np.sin(TURN), np.cross(normal, x))
    )


def through(*corners):
    return np.vstack([np.linspace(a, b, 1500) for a, b in pairwise(corners)])


def drawn(kind, **wanted):
    return scenes.along(scenes.strokes(kind=kind, **wanted), 0.002)


def pixels_apart(these, those):
    return scenes.apart(scenes.pixels(these), scenes.pixels(those))
