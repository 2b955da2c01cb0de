"""Reading text however it was saved, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import re
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import LimitlineError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """For files of numbers, so bytes that are not UTF-8 can only be in comments or damage."""
    try:
        contents = path.read_bytes()
    except OSError as failure:
        raise LimitlineError(failure.strerror or "it cannot be read") from None
    encoding = next((name for mark, name in _MARKS if contents.startswith(mark)), "utf-8-sig")
    return contents.decode(encoding, errors="replace")


def numbered(path: Path, frame: int) -> Path:
    """Put a frame's number in place of the last run of #, or else before the extension."""
    stem = path.stem if "#" in path.stem else f"{path.stem}_####"
    run = list(re.finditer("#+", stem))[-1]
    return path.with_stem(f"{stem[: run.start()]}{frame:0{len(run[0])}d}{stem[run.end() :]}")


@contextmanager
def all_or_nothing() -> Iterator[Callable[[Path], Path]]:
    """Gives a function that names a path's draft. Drafts replace their paths only on success."""
    drafts: dict[Path, Path] = {}

    def draft(path: Path) -> Path:
        if path.is_dir():
            raise LimitlineError(f"{path}: it is a folder")
        path.parent.mkdir(parents=True, exist_ok=True)
        return drafts.setdefault(path, path.with_name(f".{uuid.uuid4().hex}{path.suffix}"))

    try:
        yield draft
        for path, written in drafts.items():
            written.replace(path)
    except OSError as failure:
        name = next(reversed(drafts), failure.filename)
        raise LimitlineError(f"{name}: cannot be written: {failure.strerror}") from None
    finally:
        for written in drafts.values():
            if written.exists():
                written.unlink()
