"""Sparse weights that make new points from old ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, starts_of

Term = tuple[Array, Array, Array | float]
"""New point indices, old point indices and weights."""

_GATHER_BUDGET = 1 << 22  # numbers gathered at once


@dataclass(frozen=True, eq=False)
class Stencil:
    """A sparse matrix of shape (`size`, `sources`). Repeated entries add up."""

    size: int
    sources: int
    rows: Array
    columns: Array
    weights: Array

    @classmethod
    def of(cls, size: int, sources: int, terms: Sequence[Term]) -> Stencil:
        rows = np.concatenate([term[0] for term in terms])
        columns = np.concatenate([term[1] for term in terms])
        weights = np.concatenate([np.broadcast_to(term[2], term[0].shape) for term in terms])
        used = np.flatnonzero(weights)
        return cls(size, sources, rows[used], columns[used], weights[used].astype(np.float64))

    def select(self, rows: Array) -> Stencil:
        """The stencil that makes only these distinct rows, in this order."""
        place = np.full(self.size, -1)
        place[rows] = np.arange(len(rows))
        moved = place[self.rows]
        used = np.flatnonzero(moved >= 0)
        return Stencil(len(rows), self.sources, moved[used], self.columns[used], self.weights[used])

    @cached_property
    def _blocks(self) -> list[tuple[Array, Array, Array]]:
        """Rows of equal length as dense blocks, which NumPy sums far faster than ragged ones."""
        order = np.argsort(self.rows, kind="stable")
        counts = np.bincount(self.rows, minlength=self.size)
        starts = starts_of(counts)
        blocks = []
        for count in np.flatnonzero(np.bincount(counts)[1:]) + 1:
            rows = np.flatnonzero(counts == count)
            entries = order[starts[rows, None] + np.arange(count)]
            blocks.append((rows, self.columns[entries], self.weights[entries][:, None]))
        return blocks

    def apply(self, values: Array) -> Array:
        """(sources, d) values to (size, d) values."""
        result = np.zeros((self.size, values.shape[1]), values.dtype)
        for rows, columns, weights in self._blocks:
            step = max(1, _GATHER_BUDGET // (columns.shape[1] * values.shape[1]))
            for first in range(0, len(rows), step):
                some = slice(first, first + step)
                gathered = values.take(columns[some], axis=0)
                result[rows[some]] = (weights[some].astype(values.dtype) @ gathered)[:, 0]
        return result

    def pull(self, masks: Array) -> Array:
        """Rewrite (d, size) weights on the new points as (d, sources) weights on the old."""
        entries = masks.take(self.rows, axis=1) * self.weights
        return np.array([np.bincount(self.columns, row, self.sources) for row in entries])


Step = tuple[Stencil, ...]
"""Stencils applied one after the other."""


def apply(step: Step, values: Array) -> Array:
    for stencil in step:
        values = stencil.apply(values)
    return values


def pull(step: Step, masks: Array) -> Array:
    for stencil in reversed(step):
        masks = stencil.pull(masks)
    return masks


def select(step: Step, rows: Array) -> Step:
    return (*step[:-1], step[-1].select(rows))


def keep(count: int) -> Term:
    """The term that passes the first `count` points through."""
    return np.arange(count), np.arange(count), 1.0
