"""Telling the user when kernels are being compiled, and keeping their loading off the clock."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from numba.core import event

from probeselect.model.compiling import cache
from probeselect.model.monitor import COMPILING, Monitor, Progress


class _LoadTimer(event.Listener):
    """Counts the time in which any thread waits for code. Numba loads and compiles under a lock."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting = 0
        self._spent = self._since = 0.0

    def on_start(self, event: Any = None) -> None:
        with self._lock:
            if self._waiting == 0:
                self._since = time.monotonic()
            self._waiting += 1

    def on_end(self, event: Any = None) -> None:
        with self._lock:
            self._waiting -= 1
            if self._waiting == 0:
                self._spent += time.monotonic() - self._since

    def read(self) -> tuple[float, float]:
        """The time now, and how much has been spent."""
        with self._lock:
            now = time.monotonic()
            return now, self._spent + (now - self._since if self._waiting else 0)


_timer = _LoadTimer()
event.register("numba:compiler_lock", _timer)


class Stopwatch:
    """The seconds of the stages of a run, with those spent on loading or compiling as `load`."""

    def __init__(self, seconds: Mapping[str, float] | None = None) -> None:
        self._seconds, self._last = dict(seconds or {}), _timer.read()

    def after(self, stage: str) -> Stopwatch:
        """A stopwatch that starts now, with the time since this one's start put down to `stage`."""
        later = Stopwatch(self._seconds)
        passed, load = (now - then for now, then in zip(later._last, self._last, strict=True))
        later._seconds[stage] = passed - load
        later._seconds["load"] = later._seconds.pop("load", 0) + load
        return later

    @property
    def seconds(self) -> dict[str, float]:
        return dict(self._seconds)


def working_clock() -> float:
    """Seconds on a clock that stands still while code is loaded or compiled."""
    now, spent = _timer.read()
    return now - spent


@contextmanager
def loading() -> Iterator[None]:
    """For a slow import."""
    _timer.on_start()
    try:
        yield
    finally:
        _timer.on_end()


@contextmanager
def announcing_compilation(monitor: Monitor) -> Iterator[None]:
    """The stage that follows announces itself."""

    def announce(kernel: Any, signature: tuple) -> None:
        monitor.report(Progress(COMPILING))

    cache.on_miss.insert(0, announce)
    try:
        yield
    finally:
        cache.on_miss.remove(announce)
