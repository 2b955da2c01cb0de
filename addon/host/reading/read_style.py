"""A stored line style as plain data."""

from __future__ import annotations

from ...ink import brushes
from ...ink.style import Brush, Pen, StrokeModifiers, Style
from ...lines.selection import Cap, Kind, Selection, Tracing
from ..problems import Problems
from ..settings import stored
from ..settings.style_settings import IN_SIGHT_ONLY
from . import images

_SUGGESTIVE_FROM = 200.0, 2.0  # with the least detail, and with the most


def _brush(pen: stored.PenSettings, owner: str, problems: Problems) -> Brush | None:
    if pen.brush != "IMAGE":
        return None if pen.brush == "NONE" else brushes.generated(pen.brush)
    with problems.about(owner):
        return images.brush(pen.image) if pen.image else None
    return None


def _pen(pen: stored.PenSettings, crowding: float, owner: str, problems: Problems) -> Pen:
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
        cusp=pen.cusp,
        light=pen.light,
    )
    return Pen(
        colour=(pen.color.r, pen.color.g, pen.color.b),
        opacity=pen.opacity,
        width=width,
        round_caps=pen.cap == "ROUND",
        mitre_limit=pen.mitre_limit,
        pattern=pen.pattern,
        brush=brush,
        crowding=crowding,
        tint=(1 - pen.darken) ** 2 if pen.use_surface_color else None,
        modifiers=modifiers,
    )


def _tracing(settings: stored.StyleSettings) -> Tracing:
    least, most = _SUGGESTIVE_FROM
    cap, hatch = Cap[settings.caps], stored.of_kind(settings, Kind.HATCH).visible
    is_drawn = stored.of_kind(settings, Kind.SECTION).show and hatch.show
    return Tracing(
        layers=settings.hidden_layers,
        suggestive_from=least * (most / least) ** settings.suggestive_detail,
        cap=Cap.PLAIN if cap is Cap.HATCHED and not is_drawn else cap,
        hatch_spacing=settings.hatch_spacing,
        hatch_tone=settings.hatch_tone,
        hatch_width=max(hatch.width, 0.05) if hatch.unit == "PIXELS" else 1.0,
    )


def read(settings: stored.StyleSettings, owner: str, problems: Problems, is_cut: bool) -> Style:
    """`is_cut` is whether the scene has a section."""
    pens: list[Pen | None] = []
    halos, kinds, tracing = [], set(), _tracing(settings)
    for kind in Kind:
        own = stored.of_kind(settings, kind)
        if shown := own.show and (is_cut or kind != Kind.SECTION):
            kinds.add(kind)
        on_caps = kind == Kind.HATCH and is_cut and tracing.cap is Cap.HATCHED
        hides = shown and settings.show_hidden and kind not in IN_SIGHT_ONLY
        for pen, wanted in ((own.hidden, hides), (own.visible, shown or on_caps)):
            used = wanted and pen.show
            pens.append(_pen(pen, settings.crowding, owner, problems) if used else None)
            halos.append(pen.halo if used else 0.0)
    selection = Selection(
        kinds=frozenset(kinds),
        crease_from=settings.crease_threshold,
        ridge_from=settings.ridge_angle,
        valley_from=settings.valley_angle,
        fillet_radius=settings.fillet_radius * settings.use_fillets,
    )
    return Style(selection, tuple(pens), tuple(halos), tracing, settings.min_length)
