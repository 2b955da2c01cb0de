"""White lines on cyanotype blue."""

from typing import Any

import bpy

context: Any = bpy.context
settings = context.scene.limitline
style = settings.style
settings.look, settings.paper = "PAPER", (0.012, 0.07, 0.27)
style.outline.show, style.hidden_layers = True, 2

kinds = (getattr(style, each.identifier) for each in style.bl_rna.properties)
for kind in (kind for kind in kinds if hasattr(kind, "visible")):
    visible, hidden = kind.visible, kind.hidden
    visible.color = hidden.color = (0.85, 0.92, 1)
    visible.width *= 0.8
    hidden.cap, hidden.opacity, hidden.period = "FLAT", 0.3, 10
