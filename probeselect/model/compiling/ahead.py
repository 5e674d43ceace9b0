"""Compiling on the other cores the kernels that a first run will come to.

`expected.json` lists the kernels of each kind of run, in the order of their use. The run compiles
from the start of the list as it goes, and helpers from the end. An entry that is missing or out of
date costs only time; `.ci/list_kernels.py` writes the list anew.
"""

from __future__ import annotations

import json
import threading
from collections import deque
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from numba import types

from probeselect.model.compiling import cache
from probeselect.model.helper_processes import Helper, HelperDied, join_parent

EXPECTED = Path(__file__).with_name("expected.json")
MOST_HELPERS = 3  # each takes 300 MB, and repeats the callees that kernels share


def expect(kind: str, cores: int) -> None:
    """Say what kind of run follows. Nothing happens unless one of its kernels is not stored."""
    _crew.expect(kind, min(cores - 1, MOST_HELPERS))


def entry_for(kernel: Any, signature: tuple) -> str:
    """A line such as `model.kernels.transpose uint64[2C] int64`."""
    return " ".join([cache.name_of(kernel), *map(_spelled, signature)])


def _spelled(kind: Any) -> str:
    if isinstance(kind, types.Array):
        return f"{kind.dtype}[{kind.ndim}{kind.layout}{'' if kind.mutable else 'r'}]"
    if isinstance(kind, types.BaseTuple):
        named = getattr(kind, "instance_class", None)
        name = cache.name_of(named) if named else ""
        return " ".join([f"{name}(", *map(_spelled, kind.types), ")"])
    return str(kind)


def read_entry(entry: str) -> tuple[Any, tuple]:
    words = deque(entry.split())

    def members() -> list[Any]:
        found = []
        while words and (word := words.popleft()) != ")":
            if word.endswith("("):
                named = _named(word[:-1]) if word[:-1] else None
                found.append(types.BaseTuple.from_types(members(), named))
                continue
            name, _, shape = word.partition("[")
            kind = types.boolean if name == "bool" else getattr(types, name)
            found.append(
                types.Array(kind, int(shape[0]), shape[1], "r" in shape) if shape else kind
            )
        return found

    return _named(words.popleft()), tuple(members())


def _named(name: str) -> Any:
    module, _, member = name.rpartition(".")
    return getattr(import_module(f"probeselect.{module}"), member)


def _compile(entry: str) -> None:
    with suppress(ImportError, AttributeError, TypeError, numba.NumbaError):  # out of date
        kernel, signature = read_entry(entry)
        kernel.compile(signature)


class _Crew:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._kind, self._helpers = "", 0
        self._waiting: deque[str] = deque()
        self._taken: set[str] = set()
        self._at_work = 0

    def expect(self, kind: str, helpers: int) -> None:
        self._kind, self._helpers = kind, helpers

    def on_miss(self, kernel: Any, signature: tuple) -> None:
        """Return when it is this process's turn to compile, or a helper has stored the kernel."""
        entry = entry_for(kernel, signature)
        with self._changed:
            if self._kind and self._helpers and not self._at_work:
                self._start(entry)
            if entry in self._waiting:
                self._waiting.remove(entry)
        while entry in self._taken:
            with self._changed:
                other = self._waiting.popleft() if self._waiting else None
                if other is None:
                    self._changed.wait_for(lambda: entry not in self._taken)
            if other:
                _compile(other)

    def _start(self, entry: str) -> None:
        entries = json.loads(EXPECTED.read_text(encoding="utf-8"))[self._kind]
        if entry not in entries or cache.writable_folder() is None:
            return
        self._kind, self._waiting = "", deque(entries[entries.index(entry) + 1 :])
        for _ in range(min(self._helpers, len(self._waiting))):
            self._at_work += 1
            threading.Thread(target=self._direct, name="compiling", daemon=True).start()

    def _direct(self) -> None:
        """Keep one helper busy. If it cannot start or dies, the run compiles for itself."""
        entry = None
        try:
            with suppress(OSError, HelperDied):
                helper = Helper(__name__)
                try:
                    while entry := self._next(entry):
                        helper.send(entry)
                        helper.receive()
                finally:
                    helper.end()
        finally:
            with self._changed:
                self._at_work -= 1
                self._taken.discard(entry or "")
                self._changed.notify_all()

    def _next(self, done: str | None) -> str | None:
        with self._changed:
            self._taken.discard(done or "")
            self._changed.notify_all()
            if not self._waiting:
                return None
            self._taken.add(entry := self._waiting.pop())
            return entry


_crew = _Crew()
cache.on_miss.append(_crew.on_miss)

if __name__ == "__main__":
    asked, answer = join_parent()
    for each in asked:
        _compile(each)
        answer(each)
