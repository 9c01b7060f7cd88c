"""Which software made a result."""

import platform
from functools import cache
from importlib import metadata
from pathlib import Path

from .hashing import content_hash, file_hash

PACKAGE_ROOT = Path(__file__).resolve().parents[2]
_PACKAGES = (
    "blisk-reliability",
    "numpy",
    "scipy",
    "scikit-fem",
    "pymetis",
    "meshio",
    "openturns",
    "snakemake",
)


@cache
def versions() -> dict[str, str]:
    """The versions of Python and of the packages that affect the numbers."""
    return {"python": platform.python_version(), **{name: metadata.version(name) for name in _PACKAGES}}


@cache
def code_hash() -> str:
    """Changes with any change to blisk itself, so that the stages, but not the runs, are made again."""
    folders = (PACKAGE_ROOT / name for name in ("solver", "surrogate", "reliability", "workflow"))
    sources = sorted(
        p for folder in folders for p in folder.rglob("*") if p.suffix in (".py", ".html", ".css")
    )
    return content_hash([file_hash(path) for path in sources], versions())
