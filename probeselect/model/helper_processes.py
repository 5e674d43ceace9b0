"""Helper processes: a module of this package, which exchanges pickles with its parent by pipes."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from probeselect.model.standard_output import take_standard_output

_READY = b"\0probeselect helper\n"


class HelperDied(Exception):
    """The process ended, as when memory runs out."""


class Helper:
    """The parent's end. The module calls `join_parent` when it is run."""

    def __init__(self, module: str) -> None:
        # -P keeps the user's folder off the path; this package's own folder takes its place.
        paths = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", module], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            start_new_session=True, env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        )  # fmt: skip
        self._ready = False

    def send(self, message: Any) -> None:
        try:
            _write(message, self._process.stdin)
        except (OSError, ValueError) as error:
            raise HelperDied from error

    def receive(self) -> Any:
        pipe = self._process.stdout
        try:
            while not self._ready and (line := pipe.readline()):  # what its imports printed
                self._ready = line.endswith(_READY)
            return pickle.load(pipe)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError) as error:
            raise HelperDied from error

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in self._process.stdin, self._process.stdout:
            with suppress(OSError):
                pipe.close()


def join_parent() -> tuple[Iterator[Any], Callable[[Any], None]]:
    """The helper's end: the parent's messages, and a function that sends one back.

    The helper ends with its parent, which holds standard input open.
    """
    answers, asked = take_standard_output(), queue.SimpleQueue[Any]()
    answers.write(_READY)

    def listen() -> None:
        try:
            while True:
                asked.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    return iter(asked.get, None), lambda message: _write(message, answers)


def _write(message: Any, pipe: BinaryIO) -> None:
    pickle.dump(message, pipe)
    pipe.flush()
