"""Calls into `gpu`, recorded once and made again for each frame of a motion.

From one such frame to the next, only the contents of textures and uniform blocks change. Working
out the same few hundred calls again would be half of the processor's time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Calls = list[tuple[Callable[..., object], tuple[Any, ...]]]

_open: list[Calls] = []  # Blender lets only one thread draw at a time


def call(function: Callable[..., object], *arguments: Any) -> None:
    """Everything that draws, or changes how, must be done through this."""
    function(*arguments)
    for calls in _open:
        calls.append((function, arguments))


@contextmanager
def recorded() -> Iterator[Calls]:
    calls: Calls = []
    _open.append(calls)
    try:
        yield calls
    finally:
        _open.pop()


def replay(calls: Calls) -> None:
    for function, arguments in calls:
        function(*arguments)
