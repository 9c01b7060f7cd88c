"""Errors that reach the user as a message, without a traceback."""

import difflib
import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..reliability.errors import ProblemError
from ..solver.errors import CaseError
from ..surrogate.errors import FitError


class StudyError(ValueError):
    """The study, or a file that it needs, is at fault. The message names the place and the remedy."""


class RunError(Exception):
    """One model run gave no result."""


USER_ERRORS = (StudyError, CaseError, ProblemError, FitError)


def print_any_text() -> None:
    """Let a terminal that lacks a letter of some name show an escape for it."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of any user's error raised inside."""
    try:
        yield
    except USER_ERRORS as error:
        raise StudyError(f"{place}: {error}") from None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them all."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if close := difflib.get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[close[0]]}'?"
    return f"Choose from: {', '.join(by_folded.values())}." if by_folded else "There are none."
