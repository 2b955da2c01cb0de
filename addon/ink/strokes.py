"""Finished strokes, and their sorting by pen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array
from ..lines import assembly, coincidence, cusps, halo, visibility
from ..lines.pieces import Pieces
from ..lines.polylines import CUT, Polylines, Trait
from ..lines.selection import PRECEDENCE, Kind
from ..scene.instances import Instances
from ..scene.view import Placements
from . import ribbons
from .ribbons import Ribbons
from .style import Pen, StrokeModifiers, Style

_SPECK = 2.0  # a style's pixels; a stroke that fades out or only makes tone is dropped below this


@dataclass(frozen=True, eq=False)
class Strokes:
    """Lines in one view, each wholly visible or wholly hidden."""

    lines: Polylines
    placed: Placements
    style: Array  # (instances,) as in `Instances`
    names: Sequence[str]  # likewise
    _laid: dict[tuple[StrokeModifiers, tuple[int, ...]], Ribbons] = field(
        default_factory=dict, init=False
    )

    @property
    def slot(self) -> Array:
        """Each line's place in `Style.pens`."""
        return 2 * self.lines.kind + self.lines.visible

    @property
    def pen_numbers(self) -> Array:
        """Each line's place among the pens of all styles, laid end to end."""
        return self.style[self.lines.instance] * 2 * len(Kind) + self.slot

    def ribbons(self, styles: Sequence[Style]) -> Iterator[tuple[Pen, Ribbons]]:
        """In drawing order: hidden lines under visible ones, and then kinds by their precedence."""
        pens, number = [pen for style in styles for pen in style.pens], self.pen_numbers
        users: dict[tuple[int, Pen], list[int]] = {}
        for each in sorted(
            np.unique(number).tolist(), key=lambda n: (-PRECEDENCE[n // 2 % len(Kind)], -n)
        ):
            if (pen := pens[each]) is not None:
                users.setdefault((each % 2, pen), []).append(each)

        # Ribbons are kept from one call to the next, so a new colour or width moves no point.
        earlier = self._laid.copy()
        self._laid.clear()
        for (_, pen), numbers in sorted(users.items(), key=lambda item: item[0][0]):
            key = pen.modifiers, tuple(numbers)
            self._laid[key] = earlier.get(key) or ribbons.lay(
                self.lines.only(np.isin(number, numbers)),
                pen.modifiers,
                self.placed,
                self.placed.depth_range(self.style >= 0),
            )
            yield pen, self._laid[key].crowded(pen)


@dataclass(frozen=True)
class Cutting:
    """All of some styles that decides where their strokes start and end."""

    shown: tuple[bool, ...]  # by `Strokes.pen_numbers`, like the next
    halos: tuple[float, ...]
    least_lengths: tuple[float, ...]  # by style
    cusps: bool

    @classmethod
    def of(cls, styles: Sequence[Style]) -> Cutting:
        pens = [pen for style in styles for pen in style.pens]
        return cls(
            shown=tuple(pen is not None for pen in pens),
            halos=tuple(gap for style in styles for gap in style.halos),
            least_lengths=tuple(style.least_length for style in styles),
            cusps=any(pen and pen.modifiers.cusp for pen in pens),
        )


def from_pieces(
    pieces: Pieces, placed: Placements, instances: Instances, cutting: Cutting
) -> Strokes:
    view = placed.view
    lines = visibility.resolve(*assembly.assemble(pieces, placed), view)
    strokes = Strokes(lines, placed, instances.style.copy(), instances.names)
    shown, is_tone = np.array(cutting.shown, bool)[strokes.pen_numbers], lines.kind == Kind.HATCH
    hatching = lines.only(shown & is_tone)

    lines = coincidence.merge(lines.only(shown & ~is_tone), view)
    if cutting.cusps:
        lines = cusps.marked(lines, view)
    gaps = np.array(cutting.halos)[replace(strokes, lines=lines).pen_numbers]
    lines = halo.cut(lines, view, gaps * view.line_scale)
    if len(hatching):
        lines = Polylines.join([lines, hatching])
    least = np.array(cutting.least_lengths)[strokes.style[lines.instance]]
    fades = (
        lines.traits[Trait.WEIGHT, np.array([lines.starts[:-1], lines.starts[1:] - 1])].min(0)
        < 0.05
    )
    least = np.maximum(least, _SPECK * (fades | np.isin(lines.kind, (Kind.HATCH, Kind.SUGGESTIVE))))
    if least.any():
        # One that others carry on from at both ends would leave a gap.
        is_link = (lines.tips == CUT).all(0) & ~lines.closed & ~fades
        lines = lines.only(
            is_link | (lines.lengths(view.pixels(lines.points)) >= least * view.line_scale)
        )
    return replace(strokes, lines=lines)
