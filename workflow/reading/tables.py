"""The one reader of tables: runs, missions, material properties and pressures."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ..errors import StudyError, located
from .numbers import readings
from .sheets import Cell, Grid, Row, grids
from .units import conversion

MAX_ROWS = 1_000_000
MAX_TITLE_ROWS = 100

_UNIT = re.compile(r"([^\[(]*)(?:\[(.*)\]|\((.*)\))", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Column:
    """Values in the SI unit `unit`. `written_unit` is what the header gave, and may be empty."""

    values: np.ndarray
    unit: str
    written_unit: str


@dataclass(frozen=True)
class Table:
    """The columns that were asked for, and the headers of those that were not."""

    columns: dict[str, Column]
    others: tuple[str, ...]


@dataclass(frozen=True)
class _Header:
    grid: Grid
    line: int
    cells: list[Cell]
    positions: dict[str, list[int]]


def read_table(
    path: Path, units: Mapping[str, str | None], optional: Collection[str] = (), sheet: str | None = None
) -> Table:
    """Read the columns named in `units`, each converted to its SI unit (None accepts any).

    Title rows, empty rows and other columns are passed over. Nothing else is.
    """
    with located(path.name):
        header = _find_header(grids(path), units, optional, sheet)
        positions = _single_positions(header)
        written, rows = _units_and_rows(header, positions)
        mark = _decimal_mark(rows, positions.values(), header.grid.separator)
        columns = {}
        for name, position in positions.items():
            with located(f"column '{name}'"):
                change = conversion(written[name], units[name])
                numbers = [_number(cells[position], mark, line) for line, cells in rows]
            values = [float(f"{number * change.factor + change.offset:.14g}") for number in numbers]
            columns[name] = Column(np.array(values), change.unit, written[name])
        others = (str(cell) for at, cell in enumerate(header.cells) if at not in positions.values())
        return Table(columns, tuple(filter(None, others)))


def _name_and_unit(cell: Cell) -> tuple[str, str]:
    text = str(cell).lstrip("# ")
    match = _UNIT.fullmatch(text)
    return (match[1].strip(), (match[2] or match[3] or "").strip()) if match else (text, "")


def _folded(name: str) -> str:
    return re.sub(r"[\s_'’-]+", "", unicodedata.normalize("NFKC", name).casefold())


def _positions(cells: list[Cell], wanted: Collection[str]) -> dict[str, list[int]]:
    """Letter case and spacing matter only between wanted names that differ in nothing else."""
    found: dict[str, list[int]] = {}
    by_folded = {_folded(name): name for name in wanted}
    twins = {_folded(name) for name in wanted if by_folded[_folded(name)] != name}
    for position, cell in enumerate(cells):
        name = _name_and_unit(cell)[0]
        if name not in wanted and _folded(name) not in twins:
            name = by_folded.get(_folded(name), name)
        if name in wanted:
            found.setdefault(name, []).append(position)
    return found


def _find_header(
    candidates: list[Grid], wanted: Collection[str], optional: Collection[str], sheet: str | None
) -> _Header:
    if sheet is not None:
        titles = [grid.sheet for grid in candidates if grid.sheet]
        if sheet not in titles:
            raise StudyError(f"there is no sheet '{sheet}'. It has: {', '.join(titles) or 'none'}.")
        candidates = [grid for grid in candidates if grid.sheet == sheet]
    headers = [
        _Header(grid, line, cells, _positions(cells, wanted))
        for grid in candidates
        for line, cells in islice(grid.rows(), MAX_TITLE_ROWS)
        if any(cell != "" for cell in cells)
    ]
    if not headers:
        raise StudyError("the file is empty.")
    # Spaces separate columns only if nothing else does: a title may well hold the same words as the header.
    required = [name for name in wanted if name not in optional]
    complete = [header for header in headers if all(name in header.positions for name in required)]
    best = max(complete or headers, key=lambda h: (bool(complete) and _is_divided(h), len(h.positions)))
    if not complete:
        missing = ", ".join(f"'{name}'" for name in required if name not in best.positions)
        present = ", ".join(str(cell) for cell in best.cells)[:300]
        raise StudyError(f"no column is named {missing}. Line {best.line} has: {present}.")
    if len(sheets := dict.fromkeys(str(header.grid.sheet) for header in complete)) > 1:
        raise StudyError(f"several sheets hold such a table ({', '.join(sheets)}). Choose one with `sheet`.")
    return best


def _is_divided(header: _Header) -> bool:
    return header.grid.separator != " " and len(header.cells) > 1


def _single_positions(header: _Header) -> dict[str, int]:
    for name, positions in header.positions.items():
        if len(positions) > 1:
            raise StudyError(f"line {header.line}: {len(positions)} columns are named '{name}'. Keep one.")
    return {name: positions[0] for name, positions in header.positions.items()}


def _units_and_rows(header: _Header, positions: Mapping[str, int]) -> tuple[dict[str, str], list[Row]]:
    """Units stand in the header, or in a row of their own below it."""
    written = {name: _name_and_unit(header.cells[position])[1] for name, position in positions.items()}
    rows = list(
        islice((_padded(row, header) for row in header.grid.rows() if _is_data(row, header)), MAX_ROWS + 1)
    )
    if len(rows) > MAX_ROWS:
        raise StudyError(f"the table has more than {MAX_ROWS:,} rows.")
    if rows and not any(written.values()):
        below = {name: rows[0][1][position] for name, position in positions.items()}
        if any(below.values()) and all(isinstance(c, str) and not readings(c) for c in below.values()):
            written = {name: _name_and_unit(cell)[1] or str(cell) for name, cell in below.items()}
            rows = rows[1:]
    if not rows:
        raise StudyError(f"there are no rows below the header on line {header.line}.")
    return written, rows


def _is_data(row: Row, header: _Header) -> bool:
    line, cells = row
    is_comment = bool(cells) and str(cells[0]).startswith("# ")
    return line > header.line and any(cell != "" for cell in cells) and not is_comment


def _padded(row: Row, header: _Header) -> Row:
    """A row of text that is longer or shorter than the header may have its cells in the wrong columns."""
    line, cells = row
    width = max(position for position, cell in enumerate(header.cells) if cell != "") + 1
    if header.grid.separator and (len(cells) < width or any(cells[width:])):
        advice = "Is a cell missing?" if len(cells) < width else "Do the numbers hold the separator?"
        raise StudyError(f"line {line} has {len(cells)} cells, but the header has {width}. {advice}")
    return line, cells + [""] * (width - len(cells))


def _decimal_mark(rows: list[Row], positions: Collection[int], separator: str) -> str:
    """The mark that the cells prove. `1,234` proves none, and is read only if it cannot be thousands."""
    proofs: dict[str, str] = {}
    doubts: dict[str, str] = {}
    for line, cells in rows:
        for cell in (cells[position] for position in positions):
            found = readings(cell) if isinstance(cell, str) else {}
            if len(found) == 1:
                proofs.setdefault(next(iter(found)), f"'{cell}' on line {line}")
            elif len(set(found.values())) == 2:
                doubt = f"line {line}: '{cell}' could be {found['.']:g} or {found[',']:g}"
                doubts.setdefault("," if "," in str(cell) else ".", doubt)
    if len(proofs) == 2:
        raise StudyError(f"{proofs['.']} has a decimal point, but {proofs[',']} a decimal comma. Use one.")
    mark = next(iter(proofs), ".")
    for held, doubt in doubts.items():
        if held != mark or (separator == ";" and not proofs):
            raise StudyError(f"{doubt}. Save the table with decimal points and no marks for thousands.")
    return mark


def _number(cell: Cell, mark: str, line: int) -> float:
    if cell == "":
        raise StudyError(f"the cell on line {line} is empty. Fill it in, or delete the row.")
    if isinstance(cell, float):
        return cell
    if mark not in (found := readings(cell)):
        raise StudyError(f"'{cell[:40]}' on line {line} is not a finite number.")
    return found[mark]
