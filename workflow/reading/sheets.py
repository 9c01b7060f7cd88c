"""A table file as grids of cells: one for each sheet of a workbook, or each plausible separator."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..errors import StudyError
from .text import decode, read_bytes

MAX_MEGABYTES = 100
MAX_UNPACKED_MEGABYTES = 1000

Cell = str | float
Row = tuple[int, list[Cell]]  # with its line number


@dataclass(frozen=True)
class Grid:
    """One way to read the file. `sheet` is None for text; `separator` is empty for a workbook."""

    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    sheet: str | None = None


def grids(path: Path) -> list[Grid]:
    """Every way in which `path` may hold a table."""
    content = read_bytes(path, MAX_MEGABYTES)
    if content.startswith(b"PK\3\4"):
        return _workbook(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise StudyError("this is an old or a protected Excel file. Save it as .xlsx or CSV.")
    text = decode(content)
    separated = [Grid(partial(_separated, text, separator), separator) for separator in "\t;,|"]
    return [*separated, Grid(partial(_aligned, text), " ")]


def _separated(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise StudyError(f"line {reader.line_num}: {error}. Is a quotation mark left open?") from None


def _aligned(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), start=1):
        yield number, list(re.findall(r"[^\s\[(]+(?:\s?[\[(][^\])]{0,60}[\])])?|\S+", line.lstrip("# ")))


def _workbook(content: bytes) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > MAX_UNPACKED_MEGABYTES * 2**20:
            raise ValueError(f"it unpacks to more than {MAX_UNPACKED_MEGABYTES} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs declare fewer rows than they write
                sheets[sheet.title] = [list(map(_cell, row)) for row in sheet.iter_rows(values_only=True)]
    except Exception as error:  # a damaged workbook fails in many ways
        raise StudyError(f"cannot read this workbook: {error}. Save it again as .xlsx or CSV.") from None
    return [Grid(partial(enumerate, rows, 1), sheet=title) for title, rows in sheets.items()]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
