"""Names for content."""

import dataclasses
import hashlib
import json
from pathlib import Path
from typing import Any

from ..errors import StudyError


def content_hash(*parts: Any) -> str:
    """A hash of plain data and dataclasses, the same on every machine."""
    text = json.dumps(parts, default=_plain, sort_keys=True, allow_nan=False)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _plain(value: Any) -> dict[str, Any]:
    """Fields that are None stay out, so that adding an optional field renames no stored run."""
    fields = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.compare}
    return {name: item for name, item in fields.items() if item is not None}


def file_hash(path: Path) -> str:
    """A hash of the file's content: its name and its time stamp play no part."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    except OSError as error:
        raise StudyError(
            f"cannot read {path}: {error.strerror}. Paths are relative to the study file."
        ) from None
