"""Which files make up a mesh, and the text of an Abaqus deck with its includes put in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ...errors import CaseError
from .text import decode, read_bytes

_INPUT = re.compile(
    r"""^[ \t]*\*[ \t]*(include|node|element|nset|elset)[ \t]*,(?:[^\n]*,)?\s*
    input[ \t]*=[ \t]*(?:"([^"\n]*)"|([^,\n]*))[^\n]*""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)


@dataclass(frozen=True)
class Passage:
    """Consecutive lines of one file."""

    path: Path
    first_line: int
    text: str


def mesh_files(path: Path | str) -> list[Path]:
    """The file itself, then every file that it includes."""
    path = Path(path)
    if path.suffix.lower() != ".inp":
        return [path]
    return list(dict.fromkeys(passage.path for passage in passages(path)))


def passages(path: Path, parents: tuple[Path, ...] = ()) -> Iterator[Passage]:
    """The deck in reading order."""
    if path.resolve() in (parent.resolve() for parent in parents):
        raise CaseError(
            f"The mesh file {path} includes itself, by way of {parents[-1]}. Remove that *INCLUDE."
        )
    text, start, line = decode(read_bytes(path)), 0, 1
    for match in _INPUT.finditer(text):
        # *INCLUDE vanishes, so that its file may continue the data of the keyword before it.
        yield Passage(
            path, line, text[start : match.start() if match[1].lower() == "include" else match.end()]
        )
        line += text.count("\n", start, match.end())
        start = match.end()
        name = (match[2] or match[3] or "").strip()
        yield from passages(_find(name, (*parents, path), line), (*parents, path))
    yield Passage(path, line, text[start:])


def _find(name: str, includers: tuple[Path, ...], line: int) -> Path:
    """Look beside the main deck, as the solvers do, then beside the including file."""
    relative = Path(name.replace("\\", "/"))
    for folder in (includers[0].parent, includers[-1].parent):
        found = folder
        for part in relative.parts:
            found = _in_any_case(found, part)
        if found.is_file():
            return found
    raise CaseError(
        f"{includers[-1]}, line {line}: the included file '{name}' is missing. "
        "Put it there, with a path relative to the deck."
    )


def _in_any_case(folder: Path, name: str) -> Path:
    if (folder / name).exists() or not folder.is_dir():
        return folder / name
    alike = [entry for entry in folder.iterdir() if entry.name.lower() == name.lower()]
    return alike[0] if len(alike) == 1 else folder / name
