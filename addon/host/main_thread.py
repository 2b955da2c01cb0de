"""Running a render's steps on the main thread, between the interface's own.

A render thread that draws must hold Blender's draw lock to the end of its frame, and shares one
stack of framebuffers with every operator. So in the interface it only waits, and a timer draws.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from dataclasses import dataclass

import bpy

from ..drawing import device
from ..errors import LimitlineError

Steps = Generator[float, None, None]
"""Yields its progress from 0 to 1. It is closed to cancel it."""

_IDLE = 0.1  # seconds between looks for work
_BUSY = 0.005  # the same during a render
_SLICE = 0.05  # seconds of steps before the interface has its turn


@dataclass(eq=False)
class _Task:
    steps: Steps
    progress: float = 0.0
    done: bool = False
    failure: Exception | None = None


# A task is in one of these, or else in the hands of the main thread. Whoever removes it owns it.
_waiting: list[_Task] = []
_abandoned: list[_Task] = []


def _is_rendering() -> bool:
    """Whether a render runs on a thread of its own. A script's runs on the main thread."""
    return bpy.app.is_job_running("RENDER")  # type: ignore[func-returns-value]


def _advance(task: _Task) -> None:
    deadline = time.monotonic() + _SLICE
    try:
        while time.monotonic() < deadline:
            task.progress = next(task.steps)
    except StopIteration:
        task.done = True
    except Exception as failure:
        task.failure, task.done = failure, True
    else:
        _waiting.append(task)


def _serve() -> float:
    while _abandoned:
        _abandoned.pop().steps.close()  # here, where its textures can be freed
    try:
        task = _waiting.pop()
    except IndexError:
        return _BUSY if _is_rendering() else _IDLE
    _advance(task)
    return _BUSY


def _withdraw(task: _Task) -> bool:
    """Fails in the middle of a step, which may be reading the render's depsgraph."""
    try:
        _waiting.remove(task)
    except ValueError:
        return False
    _abandoned.append(task)
    return True


def run(steps: Steps, carry_on: Callable[[float], bool]) -> bool:
    """Whether all the steps were taken. `carry_on` gets their progress, on the caller's thread."""
    if device.has_context() or not _is_rendering():
        with closing(steps):
            return all(map(carry_on, steps))
    _waiting.append(task := _Task(steps))
    while not task.done:
        if not carry_on(task.progress) and _withdraw(task):
            return False
        time.sleep(_BUSY / 2)
    if task.failure:
        raise task.failure
    return True


def _stop() -> None:
    bpy.app.timers.unregister(_serve)
    while tasks := _waiting or _abandoned:
        task = tasks.pop()
        task.steps.close()
        task.failure, task.done = LimitlineError("Limitline was disabled during the render"), True


def install(undo: ExitStack) -> None:
    if not bpy.app.background:
        bpy.app.timers.register(_serve, persistent=True)
        undo.callback(_stop)
