"""A worker's link to the store: progress and checkpoints go out, and a stop comes in."""

from __future__ import annotations

import logging
import math
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil

from probeselect.model.monitor import Monitor
from probeselect.model.outcome import Outcome
from probeselect.model.settings.server import ServerSettings
from probeselect.runs import endings
from probeselect.runs.archive import pack_outcome
from probeselect.runs.database import DiskFull
from probeselect.runs.endings import Ending
from probeselect.runs.store import Store
from probeselect.runs.trail import Trail

FLUSH_SECONDS = 0.1
CHECKPOINT_SECONDS = 2.0
CHECKPOINT_SHARE = 0.1  # of the time, at most, goes into checkpoints
log = logging.getLogger("probeselect.runs")


class Recorder:
    """It enforces the caps too, so that they hold for a worker that outlives its server."""

    def __init__(self, store: Store, run: str, settings: ServerSettings) -> None:
        self.halted: Ending | None = None
        self._store, self._run, self._settings = store, run, settings
        self._trail = Trail()
        self._started = time.monotonic()
        self._offer: Callable[[], Outcome] | None = None
        self._offered, self._closing = threading.Event(), threading.Event()
        self._saving = threading.Lock()
        self._flusher = threading.Thread(target=self._keep_flushing, daemon=True)
        self._flusher.start()
        threading.Thread(target=self._keep_checkpoints, daemon=True).start()
        self.monitor = Monitor(
            report=lambda progress: self._trail.add(progress, self._seconds()),
            should_stop=lambda: self.halted is not None,
            keep=self._take_offer,
        )

    def finish(self, ending: Ending, outcome: Outcome | None = None) -> None:
        with self._saving:
            self._closing.set()
        self._flusher.join()
        try:
            if outcome:
                self._save(outcome, ending)
            else:
                self._store.end(self._run, *ending)
        except DiskFull:  # the reserve has been given up since, which may be enough
            try:
                if outcome:
                    self._save(outcome, ending)
            except DiskFull:
                ending = endings.DISK_FULL
            self._store.end(self._run, *ending)

    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def _save(self, outcome: Outcome, ending: Ending | None = None) -> None:
        self._store.put_result(
            self._run,
            0,
            pack_outcome(outcome),
            whole=not outcome.stopped,
            verdict=outcome.verdict(),
            size=outcome.size,
            ending=ending,
        )

    def _take_offer(self, finish: Callable[[], Outcome]) -> None:
        self._offer = finish
        self._offered.set()

    def _keep_checkpoints(self) -> None:
        """On its own thread: a search does not wait for a checkpoint, and its last is not lost."""
        self._closing.wait(CHECKPOINT_SECONDS / 2)  # a short run needs none
        while self._offered.wait() and self._offer and not self._closing.is_set():
            self._offered.clear()
            began = time.monotonic()
            try:
                outcome = self._offer()
                with self._saving:
                    if not self._closing.is_set():
                        self._save(outcome)
            except DiskFull:
                self.halted = self.halted or endings.DISK_FULL
            except Exception:
                log.exception("run=%s could not keep a checkpoint", self._run)
            spent = time.monotonic() - began
            self._closing.wait(max(CHECKPOINT_SECONDS, spent / CHECKPOINT_SHARE))

    def _keep_flushing(self) -> None:
        process, most = psutil.Process(), self._settings.run_memory_bytes
        while True:
            last = self._closing.wait(FLUSH_SECONDS)
            try:
                self._flush()
                if not last:
                    self._listen()
            except DiskFull:
                self.halted = self.halted or endings.DISK_FULL
            except Exception:  # such as a lock held too long; the next round may succeed
                log.exception("run=%s could not record its progress", self._run)
            if last:
                return
            if process.memory_info().rss > most:
                with suppress(Exception):
                    self._store.end(self._run, *endings.out_of_memory(self._settings))
                os._exit(1)

    def _flush(self) -> None:
        events, replacing = self._trail.take()
        self._store.add_events(self._run, events, self._seconds(), replacing)

    def _listen(self) -> None:
        query = "SELECT halt FROM runs WHERE id = ? AND state = 'running'"
        found = self._store.database.read(query, self._run)
        if not found:  # deleted, or given up for dead
            os._exit(0)
        if self.halted is None and found[0]["halt"]:
            self.halted = endings.HALTS[found[0]["halt"]]
        if self.halted is None and self._seconds() > 60 * (self._settings.run_minutes or math.inf):
            self.halted = endings.out_of_time(self._settings)
