"""Bold outlines round flat bands of colour."""

from typing import Any

import bpy

context: Any = bpy.context
settings = context.scene.limitline
for name in ("style", "look", "paper", "toon_bands"):
    settings.property_unset(name)
style = settings.style
settings.look = "TOON"
style.show_hidden = False

for name in (
    "silhouette",
    "crease",
    "boundary",
    "ridge",
    "valley",
    "marked",
    "material",
    "intersection",
):
    visible = getattr(style, name).visible
    visible.width *= 2.2 if name in ("silhouette", "boundary") else 1.8
    visible.mitre_limit, visible.depth, visible.taper = 1, 0.25, 0.35
