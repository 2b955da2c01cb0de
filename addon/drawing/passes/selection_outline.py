"""The outline of selected objects. Blender has none for a held cage, and ink covers its others."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from ...arrays import Array
from ...lines.selection import Kind
from ...scene.view import View
from ..binding import state
from ..frame import GUARD, Frame, RenderScene
from ..programs import covering

OUTLINE = covering(
    ("texel_lib", "selection_frag"),
    (("VEC4", "out_colour"),),
    ("planes", "sources", "ranks", "layer"),
    constants=tuple(("VEC4", name) for name in ("canvas", "selected", "leading", "band")),
)


@dataclass(frozen=True, eq=False)
class Ranks:
    SELECTED: ClassVar = 1
    ACTIVE: ClassVar = 2

    of_instance: Array  # one of those, or 0


@dataclass(frozen=True)
class Outline:
    ranks: Ranks
    selected: tuple[float, ...]  # linear
    active: tuple[float, ...]
    width: float  # in a style's pixels


def _ink_reach(render_scene: RenderScene) -> float:
    """How far the scene's silhouettes reach past a surface, in a style's pixels."""
    pen = render_scene.styles[0].pens[2 * Kind.SILHOUETTE + 1]
    return pen.width / 2 if pen and not pen.modifiers.world_units else 0.0


def draw(
    frame: Frame, render_scene: RenderScene, view: View, outline: Outline, moving: bool, inked: bool
) -> None:
    """Lay it round a frame that has just been drawn, outside its ink."""
    device, moving, ranks = frame.device, moving and frame.can_move, outline.ranks
    prepared = frame.prepared(render_scene, view, moving)
    targets = frame.surface(render_scene, prepared, (0, 0, view.width, view.height))
    radius = (outline.width + 1 + inked * _ink_reach(render_scene)) * view.line_scale
    with state("ALPHA_PREMULT"):
        device.cover(
            OUTLINE,
            planes=targets.planes,
            sources=targets.sources,
            ranks=device.keep(ranks, "texture", lambda: device.data(ranks.of_instance[:, None])),
            layer=frame.ink_layer(render_scene, view, moving) if inked else targets.colour,
            canvas=(view.width, view.height, GUARD, GUARD),
            selected=(*outline.selected, 1),
            leading=(*outline.active, 1),
            band=(min(radius, GUARD - 1), inked, len(ranks.of_instance), 0),
        )
