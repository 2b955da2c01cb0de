"""Control meshes as plain data. Sharpness is in subdivision steps, and 10 is infinite."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

import numpy as np
from hypothesis import strategies


@dataclass
class Cage:
    points: list
    faces: list
    creases: dict = field(default_factory=dict)  # by frozenset of two vertices
    corners: dict = field(default_factory=dict)

    @property
    def edges(self):
        return list(dict.fromkeys(frozenset(e) for f in self.faces for e in pairwise([*f, f[0]])))

    @property
    def diagonal(self):
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    def creased(self, sharpness, *edges):
        chosen = map(frozenset, edges or self.edges)
        return replace(self, creases=self.creases | dict.fromkeys(chosen, sharpness))

    def shaken(self, seed=0, amount=0.1):
        noise = np.random.default_rng(seed).uniform(-amount, amount, (len(self.points), 3))
        return replace(self, points=(self.points + noise).tolist())

    def with_faces(self, faces):
        """Other faces on the same points, less those that are no longer used."""
        used = {old: new for new, old in enumerate(sorted({i for face in faces for i in face}))}
        return Cage([self.points[i] for i in used], [[used[i] for i in face] for face in faces])

    def __add__(self, other):
        shifted = [[i + len(self.points) for i in face] for face in other.faces]
        return replace(self, points=[*self.points, *other.points], faces=self.faces + shifted)


def cube():
    faces = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    return Cage(list(product((-1.0, 1.0), repeat=3)), faces)


def grid(columns=3, rows=3):
    """From -1 to 1 in x and y."""
    points = [
        (x, y, 0) for y in np.linspace(-1, 1, rows + 1) for x in np.linspace(-1, 1, columns + 1)
    ]
    firsts = [j * (columns + 1) + i for j in range(rows) for i in range(columns)]
    return Cage(points, [[i, i + 1, i + columns + 2, i + columns + 1] for i in firsts])


def torus(around=8, across=6, tube=0.4):
    turns = product(
        np.arange(around) * 2 * math.pi / around, np.arange(across) * 2 * math.pi / across
    )
    points = [
        (
            (1 + tube * math.cos(v)) * math.cos(u),
            (1 + tube * math.cos(v)) * math.sin(u),
            tube * math.sin(v),
        )
        for u, v in turns
    ]
    steps = ((0, 0), (1, 0), (1, 1), (0, 1))
    cells = product(range(around), range(across))
    return Cage(
        points, [[(i + a) % around * across + (j + b) % across for a, b in steps] for i, j in cells]
    )


def cone(sides):
    """A vertex of this valence over a face of as many sides."""
    ring = [(math.cos(t), math.sin(t), 0) for t in np.arange(sides) * 2 * math.pi / sides]
    faces = [[i, (i + 1) % sides, sides] for i in range(sides)]
    return Cage([*ring, (0, 0, 1)], [*faces, list(range(sides))[::-1]])


def l_plate():
    """Its inner corner is at the origin, and the quadrant of positive x and y is empty."""
    plate = grid(4, 4)
    middles = [np.mean([plate.points[i] for i in face], 0) for face in plate.faces]
    plate = plate.with_faces(
        [f for f, m in zip(plate.faces, middles, strict=True) if min(m[:2]) < 0]
    )
    # An even grid would hide a wrong rule, as every rule reproduces it.
    plate.points = [
        (0.4 * x, 0.4 * y, z) if {x, y} <= {0, -0.5} else (x, y, z) for x, y, z in plate.points
    ]
    outline = {(0, 0), (1, 0), (0, 1), (-1, -1), (1, -1), (-1, 1)}
    return replace(plate, corners={i: 10 for i, p in enumerate(plate.points) if p[:2] in outline})


def read_obj(path):
    cage = Cage([], [])
    for words in map(str.split, path.read_text().splitlines()):
        if words[:1] == ["v"]:
            cage.points.append(tuple(map(float, words[1:4])))
        elif words[:1] == ["f"]:
            cage.faces.append([int(word.split("/")[0]) - 1 for word in words[1:]])
        elif words[:2] == ["t", "crease"]:
            cage.creases[frozenset(map(int, words[3:5]))] = min(float(words[5]), 10)
    return cage


def random_cage(seed, sharpnesses=(0.3, 1, 1.7, 2.5, 4.2, 10, 10)):
    """Manifold, with triangles, quads and larger faces, holes, creases and corners."""
    random = np.random.default_rng(seed)
    cage = [torus(5, 4), grid(4, 3), cube(), cone(int(random.integers(3, 9)))][seed % 4]
    faces, holed = [], set()
    for face in cage.faces:
        choice = random.random()
        if choice < 0.12 and seed % 4 != 1 and not holed & set(face):
            holed |= set(face)
        elif choice < 0.4 and len(face) == 4:
            faces += [face[:3], [*face[2:], face[0]]]
        else:
            faces.append(face)
    cage = cage.with_faces(faces).shaken(seed)
    cage.creases = {
        e: float(random.choice(sharpnesses)) for e in cage.edges if random.random() < 0.25
    }
    vertices = range(len(cage.points))
    cage.corners = {
        v: float(random.choice(sharpnesses)) for v in vertices if random.random() < 0.12
    }
    return cage


seeds = strategies.integers(0, 10_000)
