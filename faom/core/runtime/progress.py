"""A status line on standard error, for callers who ask for progress."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from faom.errors import InputError, quoted

# Quick work prints nothing. A log file gets fewer updates than a terminal.
QUIET_SECONDS, TERMINAL_INTERVAL, LOG_INTERVAL = 1.0, 0.2, 5.0


Report = Callable[[Any, Any], object]


def nodes_decided(decided: int, total: int) -> str:
    """The words for work that goes node by node."""
    return f"{decided:,} of {total:,} nodes decided"


def cost_and_bound(cost: float, bound: float) -> str:
    """The words for work that closes a gap."""
    gap = 1 - bound / cost if cost else 0
    return f"so far: cost {cost:.9g}, bound {bound:.9g}, gap {100 * gap:.3g}%"


class _StatusLine:
    def __init__(self, words: Callable[[Any, Any], str]) -> None:
        self._words = words
        self._started = time.monotonic()
        self._due = self._started + QUIET_SECONDS
        self._width = 0

    def __call__(self, *figures: float) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        line = f"{self._words(*figures)}, {now - self._started:.0f} s"
        if sys.stderr.isatty():
            self._width = max(self._width, len(line))
            print(f"{line:{self._width}}", end="\r", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr, flush=True)
        self._due = now + (TERMINAL_INTERVAL if self._width else LOG_INTERVAL)

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)


@contextmanager
def reporting(
    progress: bool | Report, words: Callable[[Any, Any], str] = nodes_decided
) -> Iterator[Report | None]:
    """The caller's own function, a status line if `progress` is True, or nothing."""
    if callable(progress):
        yield progress
    elif progress is True:
        line = _StatusLine(words)
        with compile_notices():
            try:
                yield line
            finally:
                line.clear()
    elif not progress:
        yield None
    else:
        raise InputError(f"progress takes True, False or a function, not {quoted(progress)}.")


@contextmanager
def compile_notices() -> Iterator[None]:
    """Within this block, say on standard error if kernels have to be compiled."""
    log = logging.getLogger("faom.core.runtime.jit")
    if log.handlers:  # An outer block, or the application, shows them already.
        yield
        return
    handler, level = _FirstNotice(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


class _FirstNotice(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print("Compiling the kernels that this needs. Each is compiled only once.", file=sys.stderr)
        self.setLevel(logging.CRITICAL)
