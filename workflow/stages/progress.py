"""Progress as whole lines, which stay readable when several jobs share a terminal or a log."""

import logging
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

_EVERY = 10.0  # seconds
_log = logging.getLogger(__name__)


def with_progress(items: Sequence[T], label: str) -> Iterator[T]:
    """Yield `items`, and say now and then how many are done."""
    started = shown = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        now = time.monotonic()
        if done == len(items):
            _log.info("%s: %d of %d runs in %.1f s", label, done, done, now - started)
        elif now - shown >= _EVERY:
            shown, left = now, (now - started) / done * (len(items) - done)
            _log.info("%s: %d of %d runs, about %.0f s left", label, done, len(items), left)
