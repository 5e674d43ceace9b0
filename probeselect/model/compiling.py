"""Telling the user when kernels are being compiled, and keeping that time off the clock."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from probeselect.model.monitor import COMPILING, Monitor, Progress


class _Announcer(event.Listener):
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def on_start(self, event: Any) -> None:
        self._monitor.report(Progress(COMPILING))

    def on_end(self, event: Any) -> None:
        """The stage that follows announces itself."""


class _CompileTimer(event.Listener):
    """Numba compiles under one lock, so these calls nest and never overlap."""

    def __init__(self) -> None:
        self._depth = 0
        self._spent = self._since = 0.0

    def on_start(self, event: Any) -> None:
        if self._depth == 0:
            self._since = time.monotonic()
        self._depth += 1

    def on_end(self, event: Any) -> None:
        if self._depth == 1:
            self._spent += time.monotonic() - self._since
        self._depth -= 1

    def clock(self) -> float:
        return (self._since if self._depth else time.monotonic()) - self._spent


_timer = _CompileTimer()
event.register("numba:compile", _timer)


def working_clock() -> float:
    """Seconds on a clock that stands still during compilation."""
    return _timer.clock()


@contextmanager
def announcing_compilation(monitor: Monitor) -> Iterator[None]:
    """Numba signals only true compilation, not loading from its cache."""
    with event.install_listener("numba:compile", _Announcer(monitor)):
        yield
