"""An Abaqus deck as keywords, each with its options and data lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import CaseError
from .includes import passages

_OUTSIDE_QUOTES = re.compile(r',(?=(?:[^"]*"[^"]*")*[^"]*$)')
_MORE_OPTIONS = re.compile(r"=|^(generate|internal|unsorted)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """The fields of one data line, in lower case."""

    fields: list[str]
    path: Path
    line: int

    def error(self, problem: str) -> CaseError:
        return CaseError(f"{self.path}, line {self.line}: {problem}")

    def numbers(self, start: int = 0, stop: int | None = None) -> list[float]:
        """Fields as real numbers. An empty one is zero, and Fortran's D exponent is understood."""
        try:
            return [float(text.replace("d", "e") or 0) for text in self.fields[start:stop]]
        except ValueError:
            raise self.error(f"expected numbers, but found '{', '.join(self.fields)}'.") from None

    def labels(self, stop: int | None = None) -> list[int]:
        """Fields as node or element numbers."""
        if not all(text.isdecimal() and len(text) < 12 for text in self.fields[:stop] if text):
            raise self.error(f"expected whole numbers between commas, but found '{', '.join(self.fields)}'.")
        return [int(text) for text in self.fields[:stop] if text]


@dataclass(frozen=True)
class Keyword:
    """name: upper case, without blanks. options: lower case."""

    name: str
    options: dict[str, str]
    head: Row
    rows: list[Row] = field(default_factory=list)

    def option(self, name: str) -> str:
        """An option that the keyword must have."""
        if not self.options.get(name):
            raise self.head.error(f"*{self.name} lacks {name.upper()}=.")
        return self.options[name]


def read_keywords(path: Path) -> list[Keyword]:
    """All keywords of the deck and its includes, in order."""
    keywords: list[Keyword] = []
    continues = False
    for text, row in _lines(path):
        if text.startswith("*"):
            keywords.append(
                Keyword("".join(row.fields[0][1:].split()).upper(), _options(row.fields[1:]), row)
            )
        elif continues and _MORE_OPTIONS.search(text):
            keywords[-1].options.update(_options(row.fields))
        else:
            if keywords and row.fields:
                keywords[-1].rows.append(row)
            continues = False
            continue
        continues = text.endswith(",")
    return keywords


def _lines(path: Path) -> Iterator[tuple[str, Row]]:
    for passage in passages(path):
        for number, line in enumerate(passage.text.lower().split("\n"), passage.first_line):
            text = line.strip()
            if text and not text.startswith("**"):
                parts = _OUTSIDE_QUOTES.split(text) if '"' in text else text.split(",")
                fields = [part.replace('"', "").strip() for part in parts]
                while fields and not fields[-1]:
                    fields.pop()
                yield text, Row(fields, passage.path, number)


def _options(fields: list[str]) -> dict[str, str]:
    pairs = (text.partition("=") for text in fields if text)
    return {"".join(name.split()): value.strip() for name, _, value in pairs}
