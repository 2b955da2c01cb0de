"""Bold outlines round flat bands of colour."""

from typing import Any

import bpy

context: Any = bpy.context
settings = context.scene.limitline
style = settings.style
settings.look = "TOON"
style.show_hidden = False

kinds = (getattr(style, each.identifier) for each in style.bl_rna.properties)
for kind in (kind for kind in kinds if hasattr(kind, "visible")):
    visible = kind.visible
    visible.width *= 2.2 if kind in (style.silhouette, style.boundary) else 1.8
    visible.mitre_limit, visible.depth, visible.taper = 1, 0.25, 0.35
