"""Following Blender through edits, undo, loading and saving."""

from __future__ import annotations

from typing import Any

import bpy

from ..reading import changes
from ..settings import groups, takeover
from . import draw_handler

_WATCHED = (bpy.types.Image, bpy.types.Mesh)  # a mesh for its selection


def _updated(_scene: Any, depsgraph: Any) -> list[Any]:
    """Note what changed, and return the objects among it."""
    if depsgraph is None or depsgraph.mode != "VIEWPORT":
        return []
    changes.tick()
    objects = []
    for update in depsgraph.updates:
        data_block = update.id
        is_object = isinstance(data_block, bpy.types.Object)
        if is_object:
            objects.append(data_block.original)
        if (is_object and update.is_updated_geometry) or isinstance(data_block, _WATCHED):
            changes.touch(data_block)
    return objects


def _edited(scene: Any, depsgraph: Any) -> None:
    for obj in _updated(scene, depsgraph):
        takeover.sync(obj)


def _frame_changed(scene: Any, depsgraph: Any) -> None:
    _updated(scene, depsgraph)


def _replaced(*_: Any) -> None:
    """After undo or loading, any data-block may be a different one."""
    changes.touch_everything()
    takeover.sync_all()


def _loading(*_: Any) -> None:
    forget()


def _saving(*_: Any) -> None:
    takeover.suspend(True)
    owners: list[Any] = [*bpy.data.objects, *bpy.data.scenes]
    for owner in filter(takeover.has_settings, owners):
        if not owner.library and owner.limitline.version < groups.VERSION:
            owner.limitline.version = groups.VERSION


def _saved(*_: Any) -> None:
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
