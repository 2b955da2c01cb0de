"""Strokes as an SVG document, in layers by object, kind and visibility."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from xml.etree import ElementTree

from ..ink.ribbons import Ribbons
from ..ink.style import Pen
from ..lines.selection import Kind
from . import svg_paths
from .svg_paths import Page

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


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
        sheet = {
            "width": str(width),
            "height": str(height),
            "fill": svg_paths.hex_colour(page.paper),
        }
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
        shared, paths = svg_paths.of_pen(pen, ribbons, page)
        for line, path in paths:
            name, kind = names[lines.instance[line]], Kind(lines.kind[line]).name.title()
            parent = layer((name, kind, "Visible" if lines.visible[line] else "Hidden"))
            parent.attrib |= shared
            ElementTree.SubElement(parent, "path", path)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
