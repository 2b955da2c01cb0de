"""Reading SVG files: as pixels by resvg, and as a plot by vpype."""

import io
import re
from xml.etree import ElementTree

import bpy
import numpy as np
import resvg_py
import vpype
import vpype_cli
from PIL import Image

SVG = "{http://www.w3.org/2000/svg}"
LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
MM = 96 / 25.4  # in vpype's units


def points_of(path):
    return np.array(re.findall(r"-?[\d.]+", path.get("d")), float).reshape(-1, 2)


def paths_of(parent, label):
    return list(next(each for each in parent if each.get(LABEL) == label).iter(f"{SVG}path"))


def millimetres(root):
    return [float(root.get(side).removesuffix("mm")) for side in ("width", "height")]


def rasterised(path, **options):
    """RGBA bytes, with the bottom row first."""
    drawn = resvg_py.svg_to_bytes(svg_path=str(path), **options)
    return np.array(Image.open(io.BytesIO(bytes(drawn))))[::-1].astype(int)


def plotted(path, commands=""):
    document = vpype.read_multilayer_svg(str(path), quantization=0.1)
    return vpype_cli.execute(commands, document) if commands else document


def travel(paths, commands=""):
    """How far a lifted pen goes between arrays of complex points."""
    document = vpype.Document(vpype.LineCollection(paths))
    return (vpype_cli.execute(commands, document) if commands else document).pen_up_length()


def exported(folder, **options):
    """The root of `out.svg` there."""
    bpy.ops.limitline.export_svg(filepath=str(folder / "out.svg"), **options)
    return ElementTree.parse(folder / "out.svg").getroot()
