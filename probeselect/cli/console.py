"""Standard error: messages, the progress bar, and Ctrl-C as a request to stop."""

import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from probeselect.model.monitor import COMPILING, Monitor, Progress
from probeselect.model.options import as_flags

FAULT, BAD_INPUT, FAILED, INTERRUPTED = 1, 2, 3, 130
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(message: str) -> str:
    """A message with its options as flags, and what a terminal would obey in a name escaped."""
    return _CONTROLS.sub(lambda match: f"\\x{ord(match[0]):02x}", as_flags(message))


def say(message: str) -> None:
    """Print a message to standard error."""
    print(printable(message), file=sys.stderr)


def say_findings(notes: Iterable[str], warnings: Iterable[str]) -> None:
    for note in notes:
        say(note)
    for warning in warnings:
        say(f"Warning: {warning}")


def deliver(content: bytes, path: Path | None) -> None:
    """Write to the file, or without one to standard output."""
    from probeselect.formats.writers.outputs import write_file  # slow to import

    write_file(path, content)


@contextmanager
def watching() -> Iterator[Monitor]:
    """Show progress: a bar on a terminal, a line a stage elsewhere.

    Ctrl-C asks the run to stop, and a second one ends the program at once.
    """
    stop = threading.Event()

    def on_interrupt(number: int, frame: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    announced = set()
    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        with _bar() as show:

            def report(progress: Progress) -> None:
                if progress.stage not in announced and (progress.stage == COMPILING or not show):
                    announced.add(progress.stage)
                    say(f"{progress.stage}...")
                if show:
                    show(progress)

            yield Monitor(report, stop.is_set)
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def _bar() -> Iterator[Callable[[Progress], None] | None]:
    """A function that moves the bar, or None where there is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress as bars  # slow to import
    from rich.console import Console

    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("Starting", total=None)

        def show(progress: Progress) -> None:
            description, fraction = _describe(progress)
            bar.tasks[task].total = None if fraction is None else 1
            bar.update(task, description=description, completed=min(fraction or 0, 0.999))

        yield show


def _describe(progress: Progress) -> tuple[str, float | None]:
    if progress.best is not None:
        bound = f", at least {progress.bound:,} needed" if progress.bound else ""
        return f"{progress.stage}: {progress.best:,} probes{bound}", progress.fraction
    if progress.covered is not None and progress.separated is not None:
        shares = f"{progress.covered:.1%} covered, {progress.separated:.1%} separated"
        done = (progress.covered + progress.separated) / 2
        return f"{progress.stage}: {progress.size:,} probes, {shares}", done
    return progress.stage, progress.fraction
