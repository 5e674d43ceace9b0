"""Clocks for a run and its caps, which must not count the time that a laptop sleeps."""

import threading
import time

LONGEST_STEP = 20  # seconds


def starting_seconds(started: float | None) -> float:
    """How long a run has waited for its worker to load, which reports nothing until then."""
    return 0.0 if started is None else min(max(time.time() - started, 0.0), LONGEST_STEP)


class AwakeClock:
    """Seconds since its start. It must be read often, for a long gap is taken to be sleep.

    The system's monotonic clock stands still in sleep under Linux and macOS, but not Windows.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._seconds, self._last_read = 0.0, time.monotonic()

    def __call__(self) -> float:
        with self._lock:
            before, self._last_read = self._last_read, time.monotonic()
            self._seconds += min(self._last_read - before, LONGEST_STEP)
            return self._seconds
