"""The process that does one run, or one preview. It never imports the dashboard."""

from __future__ import annotations

import gc
import json
import logging
import os
import signal
import sys
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

import psutil

from probeselect.model.errors import InputError, Stopped
from probeselect.model.settings.server import ServerSettings
from probeselect.model.standard_output import take_standard_output
from probeselect.runs import endings
from probeselect.runs.database import Database, DiskFull
from probeselect.runs.executor import ClusterError
from probeselect.runs.job import Job
from probeselect.runs.preview import preview_record
from probeselect.runs.recorder import Recorder
from probeselect.runs.store import Store
from probeselect.runs.tasks import Task
from probeselect.runs.uploads import find_file

log = logging.getLogger("probeselect.runs")
NICENESS = 5  # a third of the usual share of a busy core


def main() -> None:
    answer = take_standard_output()
    _yield_to_the_server()  # before any thread starts, as Linux gives each its own priority
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    gc.set_threshold(50_000)  # fewer collections make the imports quicker
    import_module("probeselect.pipeline.solve")
    if text := sys.stdin.buffer.read():
        order = json.loads(text)
        settings = ServerSettings.from_dict(order["settings"])
        if "run" in order:
            work(Store(Database(settings.folder)), order["run"], settings)
        else:
            _answer_preview(order["preview"], settings, answer)
    os._exit(0)  # a solver's thread may still be winding down


def work(store: Store, run: str, settings: ServerSettings) -> None:
    recorder = Recorder(store, run, settings)
    # A service manager signals every process of a service that it stops.
    signal.signal(signal.SIGTERM, lambda *signalled: recorder.halt(endings.HALTS["shutdown"]))
    try:
        recorder.finish(*Task(store, run, settings, recorder).do())
    except Stopped:
        recorder.finish(recorder.halted or endings.CRASHED)
    except (DiskFull, ClusterError) as error:
        recorder.finish(("interrupted", error.message))
    except MemoryError:
        recorder.finish(endings.out_of_memory(settings))
    except Exception as error:
        recorder.finish(("failed", _explained(error, f"user={store.get(run).owner!r} run={run}")))


def _answer_preview(record: dict[str, Any], settings: ServerSettings, pipe: BinaryIO) -> None:
    answer: dict[str, Any]
    try:
        job = Job.from_record(record, partial(find_file, settings.folder))
        answer = {"preview": preview_record(job.inputs, settings.limited(job.settings))}
    except MemoryError:
        answer = {"error": endings.out_of_memory(settings)[1]}
    except Exception as error:
        answer = {"error": _explained(error, "preview")}
    with pipe:
        pipe.write(json.dumps(answer).encode())


def _explained(error: Exception, place: str) -> str:
    """What to tell the user of an error.

    The details of a fault may name the server's files, so they go to its log alone.
    """
    if isinstance(error, InputError):
        return error.message
    log.error("%s failed", place, exc_info=error)
    return f"Internal error ({type(error).__name__}). The server's log has the details."


def _yield_to_the_server() -> None:
    """Let the server have a core first, and have Linux end this process if memory runs out."""
    with suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", NICENESS))
    with suppress(OSError):  # Linux may share the cores by session, and a worker has its own
        Path("/proc/self/autogroup").write_text(str(NICENESS))
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
