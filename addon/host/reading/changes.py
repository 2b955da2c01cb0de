"""A clock that says what may have changed. Whether it really has is decided by content."""

from __future__ import annotations

from typing import Any

_touched: dict[int, int] = {}
_now = 0
_everything = 0


def now() -> int:
    return _now


def tick() -> None:
    global _now
    _now += 1


def touch(data_block: Any) -> None:
    """Note that an object's geometry, a mesh or an image was updated."""
    tick()
    _touched[data_block.original.session_uid] = _now


def touch_everything() -> None:
    global _everything
    tick()
    _touched.clear()
    _everything = _now


def last(uid: int) -> int:
    """When the data-block with this `session_uid` was last touched."""
    return _touched.get(uid, _everything)
