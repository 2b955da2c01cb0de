"""Markdown tables that scripts keep up to date. Each follows a comment with its name."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

Table = Iterator[Sequence[str]]
"""Rows, the header first."""


def markdown(table: Table) -> str:
    header, *rows = table
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def replace(page: str, name: str, text: str) -> str:
    return re.sub(rf"(?<=<!-- {name} -->\n)(\|.*\n)*", lambda _: text, page)
