"""A stored line style as plain data."""

from __future__ import annotations

from ...ink import brushes
from ...ink.style import Brush, Pen, StrokeModifiers, Style
from ...lines.selection import Kind, Selection
from ..problems import Problems
from ..settings import stored
from . import images


def _brush(pen: stored.PenSettings, owner: str, problems: Problems) -> Brush | None:
    if pen.brush != "IMAGE":
        return None if pen.brush == "NONE" else brushes.generated(pen.brush)
    with problems.about(owner):
        return images.brush(pen.image) if pen.image else None
    return None


def _pen(pen: stored.PenSettings, owner: str, problems: Problems) -> Pen:
    world_units = pen.unit == "WORLD"
    width, brush = pen.world_width if world_units else pen.width, _brush(pen, owner, problems)
    repeats = pen.pattern != "SOLID" or brush is not None
    modifiers = StrokeModifiers(
        world_units=world_units,
        period=pen.period * max(width, 1e-9 if world_units else 1) * repeats,
        taper=pen.taper,
        depth=pen.depth,
        wobble=pen.wobble,
        seed=pen.seed,
        overshoot=pen.overshoot,
        screen_mapping=pen.mapping == "SCREEN",
    )
    return Pen(
        colour=(pen.color.r, pen.color.g, pen.color.b),
        opacity=pen.opacity,
        width=width,
        round_caps=pen.cap == "ROUND",
        mitre_limit=pen.mitre_limit,
        pattern=pen.pattern,
        brush=brush,
        modifiers=modifiers,
    )


def read(settings: stored.StyleSettings, owner: str, problems: Problems) -> Style:
    pens: list[Pen | None] = []
    halos, kinds = [], set()
    for kind in Kind:
        own = stored.of_kind(settings, kind)
        if shown := own.show:
            kinds.add(kind)
        for pen, wanted in ((own.hidden, shown and settings.show_hidden), (own.visible, shown)):
            used = wanted and pen.show
            pens.append(_pen(pen, owner, problems) if used else None)
            halos.append(pen.halo if used else 0.0)
    angles = settings.ridge_angle, settings.valley_angle
    return Style(
        Selection(frozenset(kinds), settings.crease_threshold, *angles), tuple(pens), tuple(halos)
    )
