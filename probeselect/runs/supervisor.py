"""Starts waiting runs, and ends the record of any run whose worker cannot.

Every server on a data folder has one. They agree through the store alone, so any of them can
take over from one that died.
"""

from __future__ import annotations

import logging
import math
import sqlite3
import threading
import time
from contextlib import suppress

from probeselect.model.options import as_flags
from probeselect.model.settings.server import MB, ServerSettings
from probeselect.runs import endings
from probeselect.runs.awake import AwakeClock
from probeselect.runs.database import FILE_NAME, DiskFull
from probeselect.runs.endings import GRACE_SECONDS, Ending
from probeselect.runs.processes import ProcessId, Worker, Workers, memory_of
from probeselect.runs.records import NoSuchRun
from probeselect.runs.store import Store
from probeselect.runs.uploads import Uploads

TICK_SECONDS = 0.25
SWEEP_SECONDS = 600
SILENT_SECONDS = 600  # without a sign of life, a worker counts as hung
UNSEEN_SECONDS = 5
SHUTDOWN_SECONDS = 10
log = logging.getLogger("probeselect.runs")


class Supervisor:
    def __init__(
        self, store: Store, uploads: Uploads, workers: Workers, settings: ServerSettings
    ) -> None:
        self._store, self._uploads, self._workers = store, uploads, workers
        self._settings = settings
        self._children: dict[str, Worker] = {}
        self._first_seen: dict[tuple[object, ...], float] = {}
        self._clock = AwakeClock()
        self._wake, self._closing = threading.Event(), threading.Event()
        self._last_good_round = self._last_sweep = -math.inf
        self._thread = threading.Thread(target=self._loop, name="probeselect-queue", daemon=True)

    def start(self) -> None:
        if not self._thread.ident:
            self._last_good_round = time.monotonic()
            self._thread.start()

    def wake(self) -> None:
        self._wake.set()

    @property
    def started(self) -> bool:
        return self._thread.is_alive()

    def healthy(self) -> bool:
        return self.started and time.monotonic() - self._last_good_round < 60

    def close(self) -> None:
        """Stop the queue.

        This server's runs end with their best panels. Waiting runs wait for the next server.
        """
        self._closing.set()
        self._wake.set()
        if self.started:
            self._thread.join()
        for run in self._children:
            with suppress(DiskFull):
                self._store.halt(run, "shutdown")
        deadline = time.monotonic() + SHUTDOWN_SECONDS
        while self._children and time.monotonic() < deadline:
            time.sleep(0.05)
            with suppress(DiskFull):
                self._reap()
        for run, worker in self._children.items():
            worker.dismiss()
            with suppress(DiskFull):
                self._store.end(run, *endings.HALTS["shutdown"])
        self._children.clear()

    def _loop(self) -> None:
        trouble = None
        while not self._closing.is_set():
            self._wake.clear()
            try:
                self._round()
                self._last_good_round, trouble = time.monotonic(), None
            except Exception as error:
                if repr(error) != trouble:  # said once, not four times a second
                    log.error("the queue is held up: %s", error, exc_info=True)
                trouble = repr(error)
            self._wake.wait(TICK_SECONDS)

    def _round(self) -> None:
        self._reap()
        earlier, self._first_seen = self._first_seen, {}
        for row in self._store.running():
            if ending := self._ending_due(row, earlier):
                self._kill_worker(row)
                if self._store.end(row["id"], *ending) and row["id"] not in self._children:
                    self._log_end(row["id"])
        self._store.database.keep_reserve()
        self._start_waiting()
        if time.monotonic() - self._last_sweep > SWEEP_SECONDS:
            self._last_sweep = time.monotonic()
            self._uploads.sweep()

    def _kill_worker(self, row: sqlite3.Row) -> None:
        """Kill a run's worker, if it works for this folder.

        A copy of a live data folder names the original's workers, which must be left alone.
        """
        worker = ProcessId(row["pid"], row["born"])
        if row["id"] in self._children or worker.has_open(self._store.database.folder / FILE_NAME):
            worker.kill()

    def _ending_due(
        self, row: sqlite3.Row, earlier: dict[tuple[object, ...], float]
    ) -> Ending | None:
        def lasted(*state: object) -> float:
            """How long this has been so, on the server's own clock."""
            key, now = (row["id"], *state), self._clock()
            self._first_seen[key] = earlier.get(key, now)
            return now - self._first_seen[key]

        settings = self._settings
        family, silence = ProcessId(row["pid"], row["born"]).family(), lasted(row["seconds"])
        if not family:
            # A worker in another container cannot be seen, but it does not fall silent.
            gone = row["id"] not in self._children and silence > UNSEEN_SECONDS
            return endings.HALTS.get(row["halt"], endings.CRASHED) if gone else None
        if row["halt"] and lasted("halted") > GRACE_SECONDS:
            return endings.HALTS[row["halt"]]
        if silence > SILENT_SECONDS:
            return endings.HUNG
        # Another server's run is under that server's cap.
        if row["id"] in self._children and memory_of(family) > settings.run_memory_bytes:
            return endings.out_of_memory(settings)
        return None

    def _start_waiting(self) -> None:
        store, at_once = self._store, self._settings.runs_at_once
        while store.line() and len(store.running()) < at_once and not self._closing.is_set():
            if store.database.free_bytes() < self._settings.min_free_mb * MB / 2:
                raise DiskFull
            worker, run = self._workers.take(), None
            try:
                run = store.claim(worker.id, at_once)
            finally:
                if run is None:
                    worker.dismiss()
            if run is None:
                return
            self._children[run] = worker
            worker.order(run=run, settings=self._settings.to_dict())
            with suppress(NoSuchRun):
                log.info("user=%r run=%s started pid=%d", store.get(run).owner, run, worker.id.pid)

    def _reap(self) -> None:
        for run, worker in list(self._children.items()):
            if (status := worker.process.poll()) is not None:
                self._store.end(run, *self._last_words(run, status))
                self._children.pop(run).dismiss()
                self._log_end(run)
                if not self._closing.is_set():
                    self._workers.warm()

    def _last_words(self, run: str, status: int) -> Ending:
        """The ending of a run whose worker exited without recording one."""
        if status == endings.DISK_FULL_STATUS:
            return endings.DISK_FULL
        if status == endings.MEMORY_STATUS:
            return endings.out_of_memory(self._settings)
        halt = next((row["halt"] for row in self._store.running() if row["id"] == run), "")
        return endings.HALTS.get(halt, endings.CRASHED)

    def _log_end(self, run: str) -> None:
        with suppress(NoSuchRun):
            found = self._store.get(run)
            said = as_flags(found.error or found.verdict or "")
            level = logging.WARNING if found.error else logging.INFO
            message = "user=%r run=%s %s after %.1f s: %r"
            log.log(level, message, found.owner, run, found.state, found.seconds, said)
