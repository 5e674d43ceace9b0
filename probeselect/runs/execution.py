"""Where the work is done: in this process, or on a Dask cluster. Both give the same panels."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Protocol

from probeselect.model.errors import InputError

if TYPE_CHECKING:
    from probeselect.model.monitor import Monitor
    from probeselect.model.outcome import Outcome
    from probeselect.model.settings import Settings
    from probeselect.pipeline.inputs import Inputs
    from probeselect.pipeline.studies import Point

    OnPoint = Callable[[int, Point], None]


class ClusterError(InputError):
    """The cluster, and not the input, is at fault: the same run may succeed later."""


class Executor(Protocol):
    def select(self, inputs: Inputs, settings: Settings, monitor: Monitor) -> Outcome: ...

    def study(
        self,
        inputs: Inputs,
        points: Sequence[Settings],
        monitor: Monitor,
        *,
        skip: Collection[int] = (),
        on_point: OnPoint | None = None,
    ) -> list[Point]:
        """The points in order, less those at the positions `skip` and those that a stop forestalled.

        `on_point` is given each, with its position, as soon as it is solved.
        """


class LocalExecutor:
    def select(self, inputs: Inputs, settings: Settings, monitor: Monitor) -> Outcome:
        from probeselect.pipeline.solve import select_panel

        return select_panel(inputs, settings, monitor)

    def study(
        self,
        inputs: Inputs,
        points: Sequence[Settings],
        monitor: Monitor,
        *,
        skip: Collection[int] = (),
        on_point: OnPoint | None = None,
    ) -> list[Point]:
        from probeselect.pipeline.studies import prepare_study, solve_points

        prepared = prepare_study(inputs, points, monitor)
        places = [place for place in range(len(points)) if place not in skip]
        solved = solve_points(prepared, [points[place] for place in places], monitor)
        found = []
        for place, point in zip(places, solved, strict=False):
            found.append(point)
            if on_point:
                on_point(place, point)
        return found


def executor_for(scheduler: str | None, sharers: int = 1) -> Executor:
    """`sharers` is the number of runs that may be using the cluster at once."""
    if not scheduler:
        return LocalExecutor()
    if not find_spec("distributed"):
        raise InputError('--scheduler needs Dask. Install it: pip install "probeselect[cluster]".')
    from probeselect.runs.cluster.executor import ClusterExecutor

    return ClusterExecutor(scheduler, sharers)
