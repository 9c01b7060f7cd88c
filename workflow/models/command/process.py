"""Run a user's program so that nothing it starts outlives the run."""

import os
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from ...errors import RunError

# Ends the solver's process group once its own input closes, which happens even if this process is killed.
_WATCHDOG = 'read group && { read _; kill -s KILL -- "-$group"; }'


def run_program(
    arguments: Sequence[str], variables: Mapping[str, str], folder: Path, log: Path, timeout: float | None
) -> None:
    """Run in `folder`, in a process group of its own, with all output added to `log`."""
    with (
        log.open("ab") as output,
        subprocess.Popen(
            ["/bin/sh", "-c", _WATCHDOG],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        ) as watchdog,
    ):
        try:
            program = subprocess.Popen(
                arguments,
                cwd=folder,
                env={**os.environ, **variables},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        except OSError as error:
            raise RunError(f"cannot start {arguments[0]}: {error.strerror}") from None
        assert watchdog.stdin is not None
        os.write(watchdog.stdin.fileno(), b"%d\n" % program.pid)
        try:
            status: int | None = program.wait(timeout)
        except subprocess.TimeoutExpired:
            status = None
    program.wait()
    if status is None:
        raise RunError(f"the command was stopped at its time-out of {timeout:g} s")
    if status:
        raise RunError(f"the command ended with {f'signal {-status}' if status < 0 else f'status {status}'}")
