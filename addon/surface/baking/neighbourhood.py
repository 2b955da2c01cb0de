"""The faces that shape a patch or a vertex, in an order that does not depend on numbering."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, classify, float_bits, row_keys, spread, starts_of
from ..mesh import Mesh
from ..schemes import Scheme


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """Two with the same key are alike, tags included, and list their vertices in matching order."""

    mesh: Mesh  # where they were found; its faces are all of one size
    keys: Array  # (n,) uint64
    vertices: Array  # ragged
    vertex_starts: Array
    corners: Array  # ragged rows of (corners per face,); each row starts with its seed
    face_starts: Array
    labels: Array  # like `corners`: indices into the neighbourhood's own vertices
    edge_sharpness: Array  # like `corners`: only the sharpness that has an effect
    vertex_sharpness: Array  # like `vertices`: likewise

    @property
    def sizes(self) -> Array:
        return np.diff(self.vertex_starts)

    def extract(self, chosen: Array) -> tuple[Mesh, Array, Array]:
        """The chosen neighbourhoods as the loose parts of a mesh, with vertex and corner starts."""
        size = self.corners.shape[1]
        face_counts = np.diff(self.face_starts)[chosen]
        part, faces = spread(self.face_starts[chosen], face_counts)
        _, vertices = spread(self.vertex_starts[chosen], self.sizes[chosen])
        vertex_starts = starts_of(self.sizes[chosen])
        corners = self.corners[faces]
        corner_vertex = self.labels[faces] + vertex_starts[part, None]
        edge_ids = self.mesh.corner_edge[corners] + len(self.mesh.edges) * part[:, None]
        first, corner_edge = classify(edge_ids.ravel())
        ends = np.stack([corner_vertex, np.roll(corner_vertex, -1, 1)], 2).reshape(-1, 2)
        mesh = Mesh(
            np.arange(0, corners.size + 1, size),
            corner_vertex.ravel(),
            corner_edge,
            ends[first],
            self.edge_sharpness[faces].ravel()[first],
            self.vertex_sharpness[vertices],
            self.mesh.wedge[corners].ravel(),
        )
        return mesh, vertex_starts, starts_of(face_counts) * size


def _around(mesh: Mesh, owner: Array, corners: Array) -> tuple[Array, Array]:
    """Replace each corner by all those at its vertex, starting with itself."""
    ring, starts, place = mesh.rings
    vertex = mesh.corner_vertex[corners]
    count = mesh.vertex_faces[vertex]
    which, turn = spread(place[corners], count)
    return owner[which], ring[starts[vertex][which] + turn % count[which]]


def _firsts(owner: Array, items: Array, limit: int) -> Array:
    return np.sort(np.unique(owner * limit + items, return_index=True)[1])


def find(scheme: Scheme, mesh: Mesh, seeds: Array) -> Neighbourhoods:
    """One neighbourhood per row of `seeds`: the corners of a face, or a single corner."""
    size, count = scheme.corners, len(seeds)

    def faces_from(owner: Array, corners: Array) -> tuple[Array, Array]:
        kept = _firsts(owner, corners // size, mesh.face_count)
        corners = corners[kept, None]
        return owner[kept], corners - corners % size + (corners + np.arange(size)) % size

    seed_owner = np.repeat(np.arange(count), seeds.shape[1])
    owner, corners = faces_from(*_around(mesh, seed_owner, seeds.ravel()))
    inner = seed_owner * mesh.vertex_count + mesh.corner_vertex[seeds.ravel()]
    far_reaching = scheme.far_reaching(mesh)
    if far_reaching is not None:
        ring_owner, ring = np.repeat(owner, size), corners.ravel()
        kept = _firsts(ring_owner, mesh.corner_vertex[ring], mesh.vertex_count)
        kept = kept[far_reaching[mesh.corner_vertex[ring[kept]]]]
        ring_owner, ring = ring_owner[kept], ring[kept]
        inner = np.concatenate([inner, ring_owner * mesh.vertex_count + mesh.corner_vertex[ring]])
        more_owner, more = _around(mesh, ring_owner, ring)
        owner, ring = np.concatenate([owner, more_owner]), np.concatenate([corners[:, 0], more])
        order = np.argsort(owner, kind="stable")
        owner, corners = faces_from(owner[order], ring[order])

    vertex_ids = (owner[:, None] * mesh.vertex_count + mesh.corner_vertex[corners]).ravel()
    first, number = classify(vertex_ids)
    number = number.reshape(-1, size)
    vertex_owner, vertices = np.divmod(vertex_ids[first], mesh.vertex_count)
    vertex_starts = starts_of(np.bincount(vertex_owner, minlength=count))
    face_starts = starts_of(np.bincount(owner, minlength=count))
    labels = number - vertex_starts[owner, None]

    # Tags on the rim have no effect. Leaving them out keeps the number of types down.
    inner.sort()
    found = np.minimum(np.searchsorted(inner, vertex_ids[first]), len(inner) - 1)
    is_inner = inner[found] == vertex_ids[first]
    vertex_sharpness = mesh.vertex_sharpness[vertices] * is_inner
    at_inner = is_inner[number]
    edge_sharpness = mesh.edge_sharpness[mesh.corner_edge[corners]]
    edge_sharpness = edge_sharpness * (at_inner | np.roll(at_inner, -1, 1))

    place = np.arange(corners.size) - np.repeat(face_starts[owner] * size, size)
    tags = (edge_sharpness, vertex_sharpness[number], mesh.wedge[corners])
    columns = [(place << 32) + labels.ravel(), *(float_bits(tag.ravel()) for tag in tags)]
    keys = np.add.reduceat(
        row_keys(columns[0], columns[1].astype(np.int64) << 32 | columns[2], columns[3]),
        face_starts[:-1] * size,
    )
    return Neighbourhoods(
        mesh,
        keys,
        vertices,
        vertex_starts,
        corners,
        face_starts,
        labels,
        edge_sharpness,
        vertex_sharpness,
    )
