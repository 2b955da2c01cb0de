"""Primvars on the GPU: their textures, as patch_lib.glsl reads them, and reading them back."""

from __future__ import annotations

from functools import partial

import numpy as np
from gpu.types import GPUTexture

from ..arrays import Array
from ..surface.basis import Basis, Group
from ..surface.limit_surface import Primvar
from .device import ROW, Device, blank, check_texels, state, target
from .programs import covering

EVALUATE = covering(
    ("texel_lib", "patch_lib", "evaluate_frag"),
    (("VEC4", "out_value"), ("VEC4", "out_normal")),
    ("tables", "points", "requests"),
)

_REQUESTS = 1 << 22  # evaluated in one pass
_REQUEST_ROW = 1024


def _quads(group: Group) -> int:
    return -(-int(group.controls.shape[1]) // 4)


def check_size(basis: Basis) -> None:
    rows = ((g, len(g.patches) + 3 * len(g.tables) * g.grid.size) for g in basis.groups)
    check_texels(sum(len(group.patches) + _quads(group) * count for group, count in rows))


def _tables(basis: Basis) -> Array:
    check_size(basis)
    headers = np.empty((basis.places.shape[1], 4), np.float32)
    pieces, used = [headers], len(headers)
    for group in basis.groups:
        quads = _quads(group)
        spare = 4 * quads - group.controls.shape[1]
        controls = np.pad(group.controls, ((0, 0), (0, spare)), "edge").reshape(-1, 4)
        weights = np.pad(group.tables, ((0, 0), (0, 0), (0, 0), (0, spare)))
        weights = weights.reshape(*weights.shape[:3], quads, 4).transpose(0, 2, 3, 1, 4)
        own = used + quads * np.arange(len(group.patches))
        shared = used + len(controls) + 3 * quads * group.grid.size * group.types
        headers[group.patches] = np.column_stack(
            [
                own % ROW + ROW * group.grid.steps,
                own // ROW,
                shared % ROW + ROW * quads,
                shared // ROW,
            ]
        )
        pieces += [controls.astype(np.float32), weights.reshape(-1, 4)]
        used += len(pieces[-1]) + len(pieces[-2])
    return np.concatenate(pieces)


def _points(primvar: Primvar) -> Array:
    texels = np.zeros((primvar.points.shape[1], 4), np.float32)
    texels[:, : len(primvar.points)] = primvar.points.T
    texels[:, 3] = 1 if primvar.weights is None else primvar.weights
    return texels


def textures(device: Device, primvar: Primvar, prefix: str = "") -> dict[str, GPUTexture]:
    """Tables are uploaded once per topology, and points once per deformation."""
    basis = primvar.basis
    return {
        f"{prefix}tables": device.keep(basis, "tables", lambda: device.data(_tables(basis))),
        f"{prefix}points": device.keep(primvar, "points", lambda: device.data(_points(primvar))),
    }


def _requests(device: Device, patch: Array, sample: Array) -> GPUTexture:
    width = min(len(patch), _REQUEST_ROW)
    requests = np.zeros((-(-len(patch) // width) * width, 2), np.float32)
    requests[: len(patch), 0], requests[: len(patch), 1] = patch, sample
    return device.image(requests.reshape(-1, width, 2))


def evaluate(
    device: Device, primvar: Primvar, patch: Array, sample: Array, owner: object = None
) -> tuple[Array, Array]:
    """(n, 3) values and unit normals at the given samples, from the drawing shader's function.

    The list of samples stays on the GPU for as long as its `owner` lives, if it has one.
    """
    results = np.empty((2, 3, len(patch)), np.float32)
    for first in range(0, len(patch), _REQUESTS):
        some = slice(first, first + _REQUESTS)
        upload = partial(_requests, device, patch[some], sample[some])
        requests = device.keep(owner, first, upload) if owner else upload()
        size = requests.width, requests.height
        with target(*(outputs := [blank(*size, "RGBA32F") for _ in results])) as bound, state():
            device.cover(EVALUATE, requests=requests, **textures(device, primvar))
            for slot in range(len(outputs)):
                read = device.read(bound, (0, 0, *size), 4, slot).reshape(-1, 4)
                results[slot, :, some] = read[: len(patch[some]), :3].T
    return results[0].T, results[1].T
