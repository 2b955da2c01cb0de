"""Blender's shading options, lamps and materials as a look and paints."""

from __future__ import annotations

import colorsys
import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np

from ...drawing.look import Colour, Lamp, Look, Maps, Palette, Picture
from ...drawing.programs import MOST_LAMPS
from ..problems import Problems
from . import images
from .read_mesh import Extras

PLAIN: Colour = (0.8, 0.8, 0.8)

# Ink needs a light ground, so studio lights get a fill that Solid mode's lack.
FILL = 0.2
GAIN = 1.25
GLOSS = 0.12


def _scaled(colour: Sequence[float], factor: float) -> Colour:
    return colour[0] * factor, colour[1] * factor, colour[2] * factor


def _studio_light(shading: Any, kind: str) -> Any:
    context: Any = bpy.context
    lights = [light for light in context.preferences.studio_lights if light.type == kind]
    chosen = shading.studio_light if shading.light == kind else None
    preferred = (chosen, "Default", "basic_1.exr", "basic_bright.exr")
    return next((each for name in preferred for each in lights if each.name == name), lights[0])


def _studio(shading: Any) -> tuple[Colour, tuple[Lamp, ...]]:
    light = _studio_light(shading, "STUDIO")
    lamps = tuple(
        Lamp(
            each.direction.normalized()[:],
            _scaled(each.diffuse_color, GAIN),
            _scaled(each.specular_color, GLOSS),
            wrap=each.smooth,
            follows_view=True,
        )
        for each in light.solid_lights
        if each.use
    )
    red, green, blue = light.light_ambient
    return (red + FILL, green + FILL, blue + FILL), lamps


def lamp(light: Any, matrix: Any) -> Lamp:
    """Strengths are scaled as in EEVEE. An area lamp counts as a spot of 180°."""
    axis = -matrix.col[2].xyz.normalized()
    per_watt = {"SUN": 1 / math.pi, "AREA": 1 / math.pi**2}.get(light.type, 1 / (4 * math.pi**2))
    colour = _scaled(light.color, light.energy * per_watt)
    found = Lamp((-axis)[:], colour, _scaled(colour, GLOSS * light.specular_factor))
    if light.type == "SUN":
        return found
    cone = math.cos(light.spot_size / 2) if light.type == "SPOT" else -float(light.type == "POINT")
    return replace(found, place=matrix.translation[:], distant=False, axis=axis[:], cone=cone)


def look(scene: Any, shading: Any, lamps: Sequence[Lamp], problems: Problems) -> Look:
    settings = scene.limitline
    direction = settings.stripe_direction
    found = Look(
        settings.look,
        settings.normals,
        settings.paper[:],
        scene.render.film_transparent,
        bands=settings.toon_bands,
        stripe_axis=direction.normalized()[:] if direction.length else (0, 1, 0),
        stripes=settings.stripe_density,
        curvature_radius=settings.curvature_radius,
        cull_back_faces=shading.show_backface_culling,
        show_levels=settings.show_levels,
    )
    # The Lit look follows Solid mode's own choice of lighting.
    follows = settings.look == "PHONG" and settings.lighting == "STUDIO" and shading.type == "SOLID"
    if settings.look == "MATCAP" or (follows and shading.light == "MATCAP"):
        with problems.about("Matcap"):
            path = _studio_light(shading, "MATCAP").path
            return replace(found, name="MATCAP", matcap=images.matcap(path))
        found = replace(found, name="PHONG")
    if follows and shading.light == "FLAT":
        return replace(found, ambient=(1, 1, 1))
    if settings.lighting == "SCENE":
        strongest = sorted(lamps, key=lambda each: (not each.distant, -sum(each.diffuse)))
        ambient = scene.world.color[:] if scene.world else (0, 0, 0)
        return replace(found, ambient=ambient, lamps=tuple(strongest[:MOST_LAMPS]))
    ambient, studio = _studio(shading)
    return replace(found, ambient=ambient, lamps=studio)


@dataclass(frozen=True)
class Materials:
    """One object's colour and images for each of its material slots."""

    slots: tuple[tuple[Colour, Maps], ...] = ((PLAIN, (None, None)),)
    bump: float = 0.0
    extras: Extras = Extras()  # noqa: RUF009 - frozen


def _texture(material: Any) -> Picture | None:
    if not (material and material.node_tree):
        return None
    nodes = material.node_tree.nodes
    textures = (n for n in (nodes.active, *nodes) if n and n.type == "TEX_IMAGE" and n.image)
    return next((images.picture(node.image) for node in textures), None)


def materials(obj: Any, shading: Any, problems: Problems) -> Materials:
    """Follows the Color option of Solid mode."""
    settings, mode = obj.limitline, shading.color_type
    is_mesh, bump = obj.type == "MESH", None
    if is_mesh and settings.bump_image and settings.bump_strength:
        with problems.about(obj.name):
            bump = images.picture(settings.bump_image)

    slots: list[tuple[Colour, Maps]] = []
    if mode in ("MATERIAL", "TEXTURE"):
        for slot in obj.material_slots:
            material, image = slot.material, None
            if is_mesh and mode == "TEXTURE":
                with problems.about(obj.name):
                    image = _texture(material)
            slots.append((material.diffuse_color[:3] if material else PLAIN, (image, bump)))
    elif mode == "RANDOM":
        hue = zlib.crc32(obj.name.encode(errors="replace")) / 2**32
        slots = [(colorsys.hsv_to_rgb(hue, 0.5, 0.8), (None, bump))]
    else:
        slots = [((shading.single_color if mode == "SINGLE" else obj.color)[:3], (None, bump))]
    slots = slots or [(PLAIN, (None, bump))]
    extras = Extras(uv=any(any(maps) for _, maps in slots), colour=mode == "VERTEX")
    return Materials(tuple(slots), settings.bump_strength if bump else 0.0, extras)


def palette(objects: Sequence[Materials]) -> Palette:
    numbers: dict[Maps, int] = {(None, None): 0}
    slots = [slot for each in objects for slot in each.slots]
    counts = np.array([len(each.slots) for each in objects], np.int64)
    return Palette(
        np.cumsum(counts) - counts,
        counts,
        np.array([each.bump for each in objects]),
        np.reshape([colour for colour, _ in slots], (-1, 3)),
        np.array([numbers.setdefault(maps, len(numbers)) for _, maps in slots], np.int64),
        tuple(numbers),
    )
