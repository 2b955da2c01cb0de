"""Finished strokes, and their sorting by pen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..lines.polylines import Polylines
from ..lines.selection import Kind
from ..scene.view import Placements
from . import ribbons
from .ribbons import Ribbons
from .style import Pen, StrokeModifiers, Style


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
        """In drawing order: hidden lines under visible ones, and silhouettes over other kinds."""
        pens, number = [pen for style in styles for pen in style.pens], self.pen_numbers
        users: dict[tuple[int, Pen], list[int]] = {}
        for each in sorted(np.unique(number).tolist(), reverse=True):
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
            yield pen, self._laid[key]
