"""Following Blender through edits, undo, loading and saving."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.types import Depsgraph, Object, Scene

from ..reading import changes
from ..settings import groups, takeover
from . import draw_handler

_WATCHED = (bpy.types.Image, bpy.types.Mesh)  # a mesh for its selection


def _updated(_scene: Scene, depsgraph: Depsgraph | None) -> list[Object]:
    """Note what changed, and return the objects among it."""
    if depsgraph is None or depsgraph.mode != "VIEWPORT":
        return []
    objects = []
    for update in depsgraph.updates:
        block, geometry = update.id.original, update.is_updated_geometry
        if isinstance(block, Object):
            objects.append(block)
        only_moved = update.is_updated_transform and not geometry
        changes.note(block, geometry or isinstance(block, _WATCHED), only_moved)
    return objects


def _edited(scene: Scene, depsgraph: Depsgraph | None) -> None:
    for obj in _updated(scene, depsgraph):
        takeover.sync(obj)


def _frame_changed(scene: Scene, depsgraph: Depsgraph | None) -> None:
    _updated(scene, depsgraph)


def _replaced(*_: object) -> None:
    """After undo or loading, any data-block may be a different one."""
    changes.touch_everything()
    takeover.sync_all()


def _loading(*_: object) -> None:
    forget()


def _saving(*_: object) -> None:
    takeover.suspend(True)
    owners: list[Any] = [
        *bpy.data.objects,
        *bpy.data.scenes,
        *bpy.data.collections,
        *bpy.data.materials,
    ]
    for owner in filter(takeover.has_settings, owners):
        if not owner.library and owner.limitline.version < groups.VERSION:
            owner.limitline.version = groups.VERSION


def _saved(*_: object) -> None:
    takeover.suspend(False)


def forget() -> None:
    """Drop everything that was read from the current file."""
    draw_handler.forget()
    changes.touch_everything()


HANDLERS = {
    "depsgraph_update_post": _edited,
    "frame_change_post": _frame_changed,
    "undo_post": _replaced,
    "redo_post": _replaced,
    "load_pre": _loading,
    "load_post": _replaced,
    "save_pre": _saving,
    "save_post": _saved,
    "save_post_fail": _saved,
}
