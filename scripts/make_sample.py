"""Write docs/hydrant.obj, the creased cage that the README and the pictures use."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

AROUND = 16
SHARP = 10.0

Point = tuple[float, float, float]
Profile = Sequence[tuple[float, float, float]]
"""A radius, a height and a sharpness for each ring."""

# fmt: off
BODY: Profile = [
    (0.30, 0.00, 0), (0.62, 0.00, SHARP), (0.62, 0.10, SHARP), (0.50, 0.10, SHARP), (0.40, 0.16, 0),
    (0.37, 0.42, 0), (0.37, 0.62, SHARP), (0.43, 0.66, 0), (0.43, 0.72, 0), (0.37, 0.76, SHARP),
    (0.37, 0.92, 0), (0.37, 1.04, 0), (0.37, 1.19, 0), (0.37, 1.34, 0), (0.37, 1.46, 0),
    (0.40, 1.56, SHARP), (0.52, 1.56, SHARP), (0.52, 1.66, SHARP), (0.42, 1.66, SHARP),
    (0.42, 1.84, 0), (0.30, 2.02, 0), (0.13, 2.07, SHARP), (0.13, 2.12, SHARP), (0.08, 2.12, SHARP),
    (0.07, 2.25, SHARP), (0.03, 2.25, 0),
]
NOZZLE: Profile = [
    (0.15, 0.43, 0), (0.15, 0.55, SHARP), (0.21, 0.55, SHARP), (0.21, 0.66, SHARP), (0.16, 0.71, 0),
    (0.065, 0.72, SHARP), (0.06, 0.81, SHARP), (0.02, 0.81, 0),
]
# fmt: on
NOZZLE_RING = 12
NOZZLE_COLUMNS = (0, 8, 12)


class Cage:
    def __init__(self) -> None:
        self.points: list[Point] = []
        self.faces: list[list[int]] = []
        self.creases: list[tuple[int, int]] = []

    def rings(
        self, profile: Profile, count: int, place: Callable[[float, float, float], Point]
    ) -> list[list[int]]:
        rings = []
        for radius, height, sharpness in profile:
            rings.append(ring := list(range(len(self.points), len(self.points) + count)))
            turns = (2 * math.pi * step / count for step in range(count))
            self.points += [
                place(radius * math.cos(t), radius * math.sin(t), height) for t in turns
            ]
            if sharpness:
                self.creases += pairwise([*ring, ring[0]])
        return rings

    def skin(self, rings: list[list[int]]) -> None:
        for low, high in pairwise(rings):
            self.faces += [[low[i - 1], low[i], high[i], high[i - 1]] for i in range(len(low))]
        self.faces.append(rings[-1])


def hydrant() -> Cage:
    cage = Cage()
    body = cage.rings(BODY, AROUND, lambda x, y, z: (x, y, z))
    cage.skin(body)
    cage.faces.append(body[0][::-1])
    for column in NOZZLE_COLUMNS:
        cage.faces = [face for face in cage.faces if body[NOZZLE_RING][column] not in face]
        steps = ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))
        hole = [body[NOZZLE_RING + up][column + across] for across, up in steps]
        turn = 2 * math.pi * column / AROUND

        def place(x: float, y: float, z: float, turn: float = turn) -> Point:
            c, s = math.cos(turn), math.sin(turn)
            return z * c - x * s, z * s + x * c, BODY[NOZZLE_RING][1] + y

        cage.skin([hole, *cage.rings(NOZZLE, len(hole), place)])
    return cage


def as_obj(cage: Cage) -> str:
    """Y is up, as OBJ has it. Faces count vertices from 1, and tags from 0."""
    number = {old: new for new, old in enumerate(sorted({i for face in cage.faces for i in face}))}
    points = (cage.points[old] for old in number)
    return "\n".join(
        [
            "# A Catmull-Clark cage with creases, written by scripts/make_sample.py. CC0.",
            "o Hydrant",
            *("v " + " ".join(f"{round(v, 4) + 0:g}" for v in (x, z, -y)) for x, y, z in points),
            *("f " + " ".join(str(number[i] + 1) for i in face) for face in cage.faces),
            *(f"t crease 2/1/0 {number[a]} {number[b]} {SHARP:g}" for a, b in cage.creases),
            "",
        ]
    )


if __name__ == "__main__":
    (Path(__file__).resolve().parents[1] / "docs" / "hydrant.obj").write_text(as_obj(hydrant()))
