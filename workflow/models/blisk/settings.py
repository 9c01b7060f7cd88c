"""The numbers of one sample: constants in SI units, and inputs put in where they are named."""

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from ...errors import StudyError, located, suggestion
from ...reading.tables import Table, read_table
from ...reading.units import to_si
from ...storage.hashing import file_hash
from ..protocol import Values

T = TypeVar("T")


@dataclass
class Sources:
    """What is read once for all samples, and a record of the inputs and files (hashes, paths) in use."""

    folder: Path
    units: dict[str, str] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    _kept: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, name: Hashable, make: Callable[[], T]) -> T:
        """`make()`, remembered under `name`."""
        if name not in self._kept:
            self._kept[name] = make()
        kept: T = self._kept[name]
        return kept

    def table(
        self, file: str, sheet: str | None, units: Mapping[str, str | None], optional: Collection[str] = ()
    ) -> Table:
        """A table beside the study."""

        def read() -> Table:
            self.files.append(file_hash(self.folder / file))
            self.paths.append(self.folder / file)
            return read_table(self.folder / file, units, optional, sheet)

        return self.once((file, sheet, *units), read)


@dataclass(frozen=True)
class Settings:
    """Call it with a setting, its SI unit and its place below `model`."""

    sources: Sources
    values: Values

    def __call__(self, written: float | str, unit: str, place: str) -> float:
        if not isinstance(written, str):
            return float(written)
        if written in self.values:
            if (taken := self.sources.units.setdefault(written, unit)) != unit:
                raise StudyError(
                    f"model.{place}: this takes {unit or 'a plain number'}, but the input '{written}' is "
                    f"used as {taken or 'a plain number'} elsewhere."
                )
            return self.values[written]
        with located(f"model.{place}"):
            if written[:1].isalpha() or written[:1] == "_":
                raise StudyError(f"'{written}' is not an input. {suggestion(written, self.values)}")
            return _constant(written, unit)

    def given(self, keys: object, units: Mapping[str, str], place: str) -> dict[str, Any]:
        """Those of the settings named in `units` that `keys` gives."""
        written = {name: getattr(keys, name, None) for name in units}
        return {
            name: self(one, units[name], f"{place}.{name}".lstrip("."))
            for name, one in written.items()
            if one is not None
        }


_constant = cache(to_si)
