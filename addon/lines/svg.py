"""Strokes as an SVG document, in layers by object, kind and visibility."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np

from ..surface.arrays import Array
from . import simplify
from .ribbons import Ribbons
from .style import Kind, Pen

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
_GENTLE = 0.35  # radians; a turn below this needs no join in an outline

Path = tuple[int, dict[str, str]]
"""A line's index, and the attributes of its path."""


@dataclass(frozen=True)
class Page:
    size: tuple[int, int]  # pixels
    margin: float  # the ribbons' pixels count from this far outside the page
    paper: tuple[float, float, float]
    transparent: bool = False
    tolerance: float = 0.1  # pixels
    plotter: bool = False
    millimetres: tuple[float, float] | None = None

    def place(self, pixels: Array) -> Array:
        return np.array([pixels[0] - self.margin, self.size[1] + self.margin - pixels[1]])


def _srgb(linear: Sequence[float] | Array) -> Array:
    value = np.clip(linear, 0, 1)
    return np.where(value <= 0.0031308, 12.92 * value, 1.055 * value ** (1 / 2.4) - 0.055)


def _hex(linear: Sequence[float]) -> str:
    return "#" + bytes(np.round(_srgb(linear) * 255).astype(np.uint8)).hex()


def _opacity(pen: Pen, paper: Sequence[float]) -> float:
    """Blender mixes linear colours and SVG mixes sRGB ones. This gives the same tone on paper."""
    opacity = pen.opacity * (float(pen.brush.pixels.mean()) if pen.brush else 1)
    ink, ground = _LUMINANCE @ pen.colour, _LUMINANCE @ paper
    full, mixed, none = _srgb([ink, ground + (ink - ground) * opacity, ground])
    return float((mixed - none) / (full - none)) if abs(full - none) > 0.01 else opacity


def _numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:.3f}".rstrip("0").rstrip(".") for value in values)


def _polyline(points: Array, closed: bool) -> str:
    shown = points[:, :-1] if closed and points.shape[1] > 2 else points
    return f"M{_numbers(shown[:, 0])}L{_numbers(shown[:, 1:].T.ravel().tolist())}" + (
        "Z" if closed else ""
    )


def _dash_attributes(start: Array, end: Array, total: float, tolerance: float) -> dict[str, str]:
    """A short repeating list where the pattern is even, and otherwise every dash."""
    lengths = np.diff(np.r_[np.column_stack([start, end]).ravel(), total + 1])
    for count in (1, 2):
        if len(start) > 2 * count + 1:
            period = (start[-1] - start[1 + (len(start) - 2) % count]) / ((len(start) - 2) // count)
            dashes = np.arange(len(start) - 1)
            shift = dashes // count * period
            errors = (at[1:] - at[1 + dashes % count] - shift for at in (start, end))
            expected_start, expected_end = start[count] - period, end[count] - period
            fits = max(np.abs(next(errors)).max(), np.abs(next(errors)[:-1]).max()) <= tolerance
            if (
                fits
                and max(abs(max(expected_start, 0) - start[0]), abs(expected_end - end[0]))
                <= tolerance
            ):
                cycle = lengths[2 : 2 + 2 * count].copy()
                cycle[-1] += period - cycle.sum()
                offset = _numbers([-start[1] % period])
                return {"stroke-dasharray": _numbers(cycle), "stroke-dashoffset": offset}
    # The last gap reaches round to the first dash, so that nothing is drawn before it.
    lengths[-1] += start[0]
    return {
        "stroke-dasharray": _numbers(lengths),
        "stroke-dashoffset": _numbers([total + 1 - start[0]]),
    }


def _centre_lines(pen: Pen, ribbons: Ribbons, page: Page) -> Iterator[Path]:
    lines, points = ribbons.lines, page.place(ribbons.pixels)
    kept = simplify.kept(points, lines.starts, page.tolerance)
    dash_line, dash_start, dash_end = ribbons.dashes(pen.pattern)
    dash_starts = np.searchsorted(dash_line, np.arange(len(lines) + 1))
    for line in range(len(lines)):
        dashes = slice(dash_starts[line], dash_starts[line + 1])
        if dashes.start == dashes.stop:
            continue
        own = lines.starts[line] + np.flatnonzero(kept[lines.starts[line] : lines.starts[line + 1]])
        width = pen.width * ribbons.width[own].mean()
        path = {
            "d": _polyline(points[:, own], lines.closed[line]),
            "stroke-width": _numbers([width]),
        }
        if pen.pattern != "SOLID":
            along = np.r_[0, np.cumsum(np.hypot(*np.diff(points[:, own])))]
            start, end = np.interp(
                [dash_start[dashes], dash_end[dashes]], ribbons.distances[own], along
            )
            if pen.pattern == "DASH_DOT" and not pen.round_caps:  # a flat cap gives a dot no size
                end = np.minimum(np.maximum(end, start + width), np.r_[start[1:], along[-1]])
            path |= _dash_attributes(start, end, along[-1], page.tolerance)
        yield line, path


def _plotted(pen: Pen, ribbons: Ribbons, page: Page) -> Iterator[Path]:
    """Plotters ignore dash lists, so each dash is a move of the pen."""
    pieces = ribbons.pieces(pen.pattern)
    points = page.place(pieces.pixels)
    kept = simplify.kept(points, pieces.starts, page.tolerance)
    moves: dict[int, list[str]] = {}
    for line, first, end, closed in zip(
        pieces.line, pieces.starts, pieces.starts[1:], pieces.closed, strict=False
    ):
        moves.setdefault(line, []).append(
            _polyline(points[:, first:end][:, kept[first:end]], closed)
        )
    width = _numbers([pen.width * np.median(ribbons.width)])
    return ((line, {"d": "".join(own), "stroke-width": width}) for line, own in moves.items())


def _outline(points: Array, radius: Array, closed: bool, round_caps: bool) -> Array:
    """(2, n) a ring round a stroke of varying width: out on its left, and back on its right."""
    centre = points[0] + 1j * points[1]
    moves = np.r_[True, np.abs(np.diff(centre)) > 1e-9]
    if moves.sum() < 2:  # a dot
        ring = centre[0] + radius[0] * np.exp(2j * np.pi * np.arange(13) / 12)
        return np.array([ring.real, ring.imag])
    there = np.flatnonzero(moves)
    route = np.r_[there, there[-2:0:-1]]
    ahead = np.roll(centre[route], -1) - centre[route]
    ahead /= np.abs(ahead)
    behind = np.roll(ahead, 1)
    turn = np.angle(ahead / behind)
    tips = [0, len(there) - 1]
    turn[tips] = -np.pi
    steps = np.where(np.abs(turn) < _GENTLE, 0, np.ceil(np.abs(turn) / _GENTLE)).astype(np.int64)
    if not round_caps and not closed:
        steps[tips] = 1
    place = np.repeat(np.arange(len(route)), steps + 1)
    step = np.arange(len(place)) - np.searchsorted(place, place)
    share = np.where(steps[place] > 0, step / np.maximum(steps[place], 1), 0.5)
    normal = 1j * behind[place] * np.exp(1j * turn[place] * share)
    # Inside a sharp turn the ring passes through the centre, so that the fill has no hole.
    inside = (turn[place] > 0) & (share > 0) & (share < 1) & (steps[place] > 0)
    ring = centre[route][place] + radius[route][place] * normal * ~inside
    return np.array([np.r_[ring.real, ring[0].real], np.r_[ring.imag, ring[0].imag]])


def _outlines(pen: Pen, ribbons: Ribbons, page: Page) -> Iterator[Path]:
    pieces = ribbons.pieces(pen.pattern)
    points, radius = page.place(pieces.pixels), pieces.width * pen.width / 2
    rings: dict[int, list[str]] = {}
    for line, first, end, closed in zip(
        pieces.line, pieces.starts, pieces.starts[1:], pieces.closed, strict=False
    ):
        ring = _outline(points[:, first:end], radius[first:end], closed, pen.round_caps)
        kept = simplify.kept(ring, np.array([0, ring.shape[1]]), page.tolerance)
        rings.setdefault(line, []).append(_polyline(ring[:, kept], True))
    return ((line, {"d": "".join(own)}) for line, own in rings.items())


def _paths(pen: Pen, ribbons: Ribbons, page: Page) -> tuple[dict[str, str], Iterator[Path]]:
    """The attributes of a pen's layer, and its paths."""
    colour, opacity = _hex(pen.colour), _opacity(pen, page.paper)
    # On the layer, opacity is applied once, so strokes that meet do not darken.
    shared = {"opacity": _numbers([opacity])} if opacity < 0.999 and not page.plotter else {}
    if np.ptp(ribbons.width) > 0.01 * ribbons.width.max() and not page.plotter:
        return shared | {"fill": colour}, _outlines(pen, ribbons, page)
    shared |= {
        "fill": "none",
        "stroke": colour,
        "stroke-linecap": "round" if pen.round_caps or pen.pattern == "DOTTED" else "butt",
        "stroke-linejoin": "miter" if pen.mitre_limit > 1 else "round",
        "stroke-miterlimit": _numbers([pen.mitre_limit]),
    }
    if page.plotter:
        return shared, _plotted(pen, ribbons, page)
    return shared, _centre_lines(pen, ribbons, page)


def document(strokes: Iterable[tuple[Pen, Ribbons]], names: Sequence[str], page: Page) -> bytes:
    """`names` has the object behind each instance."""
    width, height = page.size
    sizes = (
        [f"{size:.4f}mm" for size in page.millimetres] if page.millimetres else map(str, page.size)
    )
    root = ElementTree.Element(
        "svg",
        {
            "xmlns": "http://www.w3.org/2000/svg",
            "xmlns:inkscape": "http://www.inkscape.org/namespaces/inkscape",
            **dict(zip(("width", "height"), sizes, strict=True)),
            "viewBox": f"0 0 {width} {height}",
            "preserveAspectRatio": "none" if page.millimetres else "xMidYMid",
        },
    )
    if not page.transparent and not page.plotter:
        sheet = {"width": str(width), "height": str(height), "fill": _hex(page.paper)}
        ElementTree.SubElement(root, "rect", {"id": "paper", **sheet})

    layers: dict[tuple[str, ...], ElementTree.Element] = {(): root}

    def layer(labels: tuple[str, ...]) -> ElementTree.Element:
        if labels not in layers:
            parent = layer(labels[:-1])
            # Names are only ever labels: an id has to be valid and unique, and a name need not be.
            own = (
                f"{parent.get('id')}-{labels[-1].lower()}"
                if len(labels) > 1
                else f"object{len(root)}"
            )
            label = _NOT_XML.sub("\ufffd", labels[-1])
            attributes = {"id": own, "inkscape:groupmode": "layer", "inkscape:label": label}
            layers[labels] = ElementTree.SubElement(parent, "g", attributes)
        return layers[labels]

    for pen, ribbons in strokes:
        lines = ribbons.lines
        shared, paths = _paths(pen, ribbons, page)
        for line, path in paths:
            name, kind = names[lines.instance[line]], Kind(lines.kind[line]).name.title()
            parent = layer((name, kind, "Visible" if lines.visible[line] else "Hidden"))
            parent.attrib |= shared
            ElementTree.SubElement(parent, "path", path)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
