"""Files that are written whole or not at all, and that carry a format version."""

import json
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import StudyError

FORMAT = 1


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary name, which becomes `path` once the block has written it without error."""
    temporary = path.parent / f".{uuid.uuid4().hex}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("rb") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise StudyError(
            f"cannot write {path}: {error.strerror}. Finished runs are kept; mend that and rerun."
        ) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8."""
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    """Write a mapping under the current format version."""
    write_text(path, json.dumps({"format": FORMAT, **content}, indent=1, allow_nan=False) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    """Read what `write_json` wrote."""
    content: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    check_format(content["format"], path)
    return content


def write_arrays(path: Path, arrays: Mapping[str, np.ndarray]) -> None:
    """Write named arrays as a NumPy archive under the current format version."""
    content: dict[str, Any] = {**arrays, "format": np.array(FORMAT)}
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, allow_pickle=False, **content)


def read_arrays(path: Path) -> dict[str, np.ndarray]:
    """Read what `write_arrays` wrote. The archive's checksums are verified on the way."""
    with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
        check_format(int(archive["format"]), path)
        return {name: archive[name] for name in archive.files if name != "format"}


def check_format(version: int, path: Path) -> None:
    """Refuse a file from a later release."""
    if version > FORMAT:
        raise StudyError(
            f"{path} has format {version}, but this blisk reads up to format {FORMAT}. Upgrade blisk."
        )


def check_result_formats(results: Path) -> None:
    """Refuse to work over results from a later release."""
    with suppress(OSError, json.JSONDecodeError, UnicodeError, KeyError):
        read_json(results / "summary.json")
