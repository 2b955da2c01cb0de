"""How lines are drawn."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..arrays import Array
from ..lines.selection import Selection

PATTERNS: dict[str, tuple[tuple[float, float], ...]] = {
    "SOLID": (),
    "DASHED": ((0.22, 0.78),),
    "DOTTED": ((0.25, 0.25), (0.75, 0.75)),
    "DASH_DOT": ((0.25, 0.75), (1.0, 1.0)),
}
"""Where a period is inked. Each is symmetric, so a stroke's direction does not matter."""


@dataclass(frozen=True)
class Brush:
    """An image that repeats along a stroke. Ink is where it is dark and opaque."""

    key: object
    pixels: Array = field(compare=False)  # (height, width) coverage from 0 to 1


@dataclass(frozen=True)
class StrokeModifiers:
    """Everything about a pen that moves a stroke's points. Lengths are in a style's pixels."""

    world_units: bool = False
    period: float = 0.0  # of the pattern or brush; in world units if the width is
    taper: float = 0.0
    depth: float = 0.0
    wobble: float = 0.0
    seed: int = 0
    overshoot: float = 0.0
    screen_mapping: bool = False


@dataclass(frozen=True)
class Pen:
    colour: tuple[float, float, float] = (0.0, 0.0, 0.0)  # linear
    opacity: float = 1.0
    width: float = 2.0
    round_caps: bool = True
    mitre_limit: float = 2.0  # the longest mitre, in widths; sharper turns are rounded
    pattern: str = "SOLID"
    brush: Brush | None = None
    modifiers: StrokeModifiers = StrokeModifiers()


@dataclass(frozen=True)
class Style:
    """Pens and halos are listed by `2 * kind + visible`. Without a pen a line is left out."""

    selection: Selection
    pens: tuple[Pen | None, ...]
    halos: tuple[float, ...]
