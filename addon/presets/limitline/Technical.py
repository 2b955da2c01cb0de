"""Even black lines on white, with hidden lines dashed."""

from typing import Any

import bpy

context: Any = bpy.context
settings = context.scene.limitline
for name in ("style", "look", "paper", "toon_bands"):
    settings.property_unset(name)
style = settings.style
settings.look = "PAPER"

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
    visible, hidden = getattr(style, name).visible, getattr(style, name).hidden
    visible.color = hidden.color = (0, 0, 0)
    visible.mitre_limit = 4
    hidden.cap, hidden.opacity, hidden.period = "FLAT", 0.85, 10
