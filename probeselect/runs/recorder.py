"""A worker's link to the store: progress and checkpoints go out, and a stop comes in."""

from __future__ import annotations

import logging
import math
import os
import threading
from contextlib import suppress

import psutil

from probeselect.model.monitor import Monitor
from probeselect.model.selection import Selection
from probeselect.model.settings.server import ServerSettings
from probeselect.runs import endings
from probeselect.runs.awake import AwakeClock, starting_seconds
from probeselect.runs.checkpoints import Checkpoints
from probeselect.runs.database import DiskFull
from probeselect.runs.endings import Ending
from probeselect.runs.progress_sampler import ProgressSampler
from probeselect.runs.records import StoredResult
from probeselect.runs.store import Store

FLUSH_SECONDS = 0.1
SIGN_OF_LIFE_SECONDS = 0.25
log = logging.getLogger("probeselect.runs")


class Recorder:
    """Writes a run's progress and results to the store.

    It enforces the caps too, so that they hold for a worker that outlives its server.
    """

    def __init__(self, store: Store, run: str, settings: ServerSettings) -> None:
        self.halted: Ending | None = None
        self._store, self._run, self._settings = store, run, settings
        self._sampler = ProgressSampler()
        started = next((row["started"] for row in store.running() if row["id"] == run), None)
        self._waited, self._worked = starting_seconds(started), AwakeClock()
        self._last_sign = -math.inf
        self._closing = threading.Event()
        self._checkpoints = Checkpoints(self._save_checkpoint)
        self._flusher = threading.Thread(target=self._keep_flushing, daemon=True)
        self._flusher.start()
        self.monitor = Monitor(
            report=lambda progress: self._sampler.add(progress, self._seconds()),
            should_stop=lambda: self.halted is not None,
            keep=self._checkpoints.offer,
        )

    def finish(self, ending: Ending, result: StoredResult | None = None) -> None:
        self._checkpoints.close()
        self._closing.set()
        self._flusher.join()
        if result:
            for _ in range(2):  # the first failure frees the reserve, which may be enough
                with suppress(DiskFull):
                    return self._store.put_result(self._run, 0, result, ending)
            ending = endings.DISK_FULL
        try:
            self._store.end(self._run, *ending)
        except DiskFull:
            os._exit(endings.DISK_FULL_STATUS)

    def halt(self, ending: Ending) -> None:
        """Ask the run to end. The first reason stands."""
        self.halted = self.halted or ending

    def _seconds(self) -> float:
        return self._waited + self._worked()

    def _save_checkpoint(self, selection: Selection) -> None:
        try:
            self._store.put_result(self._run, 0, StoredResult.of(selection))
        except DiskFull:
            self.halt(endings.DISK_FULL)

    def _keep_flushing(self) -> None:
        process, most = psutil.Process(), self._settings.run_memory_bytes
        while True:
            last = self._closing.wait(FLUSH_SECONDS)
            try:
                self._flush()
                if not last:
                    self._listen()
            except DiskFull:
                self.halt(endings.DISK_FULL)
            except Exception:  # such as a lock held too long; the next round may succeed
                log.exception("run=%s could not record its progress", self._run)
            if last:
                return
            if process.memory_info().rss > most:
                with suppress(Exception):
                    self._store.end(self._run, *endings.out_of_memory(self._settings))
                os._exit(endings.MEMORY_STATUS)

    def _flush(self) -> None:
        events, replacing = self._sampler.take()
        seconds = self._seconds()
        if events or seconds - self._last_sign > SIGN_OF_LIFE_SECONDS:
            self._store.add_events(self._run, events, seconds, replacing)
            self._last_sign = seconds

    def _listen(self) -> None:
        query = "SELECT halt FROM runs WHERE id = ? AND state = 'running'"
        found = self._store.database.read(query, self._run)
        if not found:  # deleted, or given up for dead
            os._exit(0)
        if found[0]["halt"]:
            self.halt(endings.HALTS[found[0]["halt"]])
        overtime = self._worked() - 60 * (self._settings.run_minutes or math.inf)
        if overtime > 0:
            self.halt(endings.out_of_time(self._settings))
        if overtime > endings.GRACE_SECONDS:
            self._store.end(self._run, *endings.out_of_time(self._settings))
            os._exit(0)
