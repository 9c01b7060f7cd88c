"""Which study a command means."""

from pathlib import Path

from ..errors import StudyError

DEFAULT = Path("config.yaml")


def study_file(given: Path | None) -> Path:
    """The named file, the config.yaml of a named folder, or that of the current one."""
    file = given / DEFAULT if given and given.is_dir() else given or DEFAULT
    if not file.exists():
        raise StudyError(f"there is no {file}. Name a study file, or write one with `blisk init`.")
    return file
