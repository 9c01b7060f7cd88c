"""The study's name, which decides where its results go."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import StudyError

RESULTS = Path("results")


def study_name(given: Mapping[str, Any], file: Path) -> str:
    """The name of the study's own folder below results/."""
    name = str(given.get("name", file.stem))
    if not re.fullmatch(r"[^.\s/\\\x00-\x1f][^/\\\x00-\x1f]*", name) or len(name.encode()) > 100:
        raise StudyError(
            f"name: {name[:100]!r} cannot name a folder in results/. Use at most 100 bytes, no slash, "
            "and no dot or space at the start."
        )
    if name.casefold() == "runs":
        raise StudyError("name: results/runs/ holds the finished runs. Choose another name.")
    return re.sub("[<>{}]", "_", name)  # Snakemake would take these for variables
