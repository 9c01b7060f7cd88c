"""One start of a study at a time, and a clean start after one was killed."""

import atexit
import base64
import fcntl
import os
import socket
from contextlib import suppress
from pathlib import Path

from ..errors import StudyError
from ..study.names import RESULTS

_STATE = Path(".snakemake")


def take_over(name: str, hold: bool) -> None:
    """Clear what a dead start of the study left in .snakemake/. With `hold`, keep others out until exit.

    The system releases the lock when its owner ends, however that happens.
    """
    path = _STATE / "blisk" / f"{name}.lock"
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    pid, _, host = os.read(descriptor, 1000).decode().partition(" ")
    if _is_held(descriptor, pid, host):
        os.close(descriptor)
        if hold:
            raise StudyError(f"the study '{name}' is already running, as process {pid} on {host}.")
        return
    # A lock need not reach across machines, so an owner elsewhere may live. Snakemake's own lock then stays.
    if host in ("", socket.gethostname()) or not _locks(name):
        for lock in _locks(name):
            lock.unlink(missing_ok=True)
        _clear_incomplete(name)
        if hold:
            os.ftruncate(descriptor, 0)
            os.pwrite(descriptor, f"{os.getpid()} {socket.gethostname()}".encode(), 0)
            atexit.register(os.ftruncate, descriptor, 0)
    if not hold:
        os.close(descriptor)


def _is_held(descriptor: int, pid: str, host: str) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except OSError:  # a file system without locks
        import psutil

        return host == socket.gethostname() and psutil.pid_exists(int(pid))
    return False


def _is_ours(path: str, name: str) -> bool:
    return Path(path).is_relative_to(RESULTS / name)


def _locks(name: str) -> list[Path]:
    """Each of Snakemake's locks lists the files of one start."""
    found = []
    for lock in (_STATE / "locks").glob("*.lock"):
        with suppress(FileNotFoundError):  # another study has just ended
            if any(_is_ours(line, name) for line in lock.read_text(errors="replace").splitlines()):
                found.append(lock)
    return found


def _clear_incomplete(name: str) -> None:
    """Every output is whole or absent, so Snakemake's doubt about those of a killed job can be dropped."""
    folder = _STATE / "incomplete"
    for mark in folder.rglob("*"):
        encoded = "".join(part.lstrip("@") for part in mark.relative_to(folder).parts)
        with suppress(ValueError):
            if mark.is_file() and _is_ours(base64.urlsafe_b64decode(encoded).decode(), name):
                mark.unlink()
