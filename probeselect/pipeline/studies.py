"""Many panels from one input: a grid of demands, or several methods."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import pandas as pd

from probeselect.model.compiling.clock import announcing_compilation
from probeselect.model.errors import InputError, Stopped
from probeselect.model.methods import METHODS
from probeselect.model.monitor import Monitor, Progress
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.prepare import SelectionInput, prepare
from probeselect.pipeline.solve import solve

MOST_POINTS = 400
COMPARE_SECONDS = 60.0  # for each exact method, which could otherwise run for days

# What became of one point: its panel, or the reason why it has none.
Point = tuple[Settings, Selection | str]


def sweep_points(
    settings: Settings, coverages: Sequence[int], separations: Sequence[int]
) -> list[Settings]:
    grid = [(c, s) for c, s in product(sorted({*coverages}), sorted({*separations})) if c or s]
    if not 0 < len(grid) <= MOST_POINTS:
        raise InputError(f"The grid has {len(grid):,} points; a sweep takes 1 to {MOST_POINTS}.")
    return [replace(settings, coverage=c, separation=s) for c, s in grid]


def compare_points(settings: Settings, methods: Sequence[str] = ()) -> list[Settings]:
    """The settings for each method; by default, for every one that can meet the demands."""
    methods = methods or [name for name in METHODS if _applies(name, settings)]
    points = [replace(settings, method=name) for name in dict.fromkeys(methods)]
    return [
        replace(point, time_limit=COMPARE_SECONDS)
        if point.time_limit is None and METHODS[point.method].exact
        else point
        for point in points
    ]


def _applies(method: str, settings: Settings) -> bool:
    try:
        replace(settings, method=method)
    except InputError:
        return False
    return True


def prepare_study(inputs: Inputs, points: Sequence[Settings], monitor: Monitor) -> SelectionInput:
    """Candidates that are enough for the most demanding point."""
    coverage, separation = max(p.coverage for p in points), max(p.separation for p in points)
    with announcing_compilation(monitor):
        return prepare(
            inputs, replace(points[0], coverage=coverage, separation=separation), monitor
        )


def solve_point(prepared: SelectionInput, settings: Settings, monitor: Monitor) -> Point:
    try:
        return settings, solve(prepared, settings, monitor)
    except InputError as refusal:
        return settings, refusal.message


def solve_points(
    prepared: SelectionInput, points: Sequence[Settings], monitor: Monitor
) -> Iterator[Point]:
    """Solve the points one after another. A stop ends the study with those that it has."""
    for done, point in enumerate(points):
        stage = f"Panel {done + 1} of {len(points)}: {point_name(point)}"
        overall = Progress(stage, done / len(points))

        def report(progress: Progress, overall: Progress = overall) -> None:
            monitor.report(replace(overall, best=progress.best, bound=progress.bound))

        try:
            yield solve_point(prepared, point, Monitor(report, monitor.should_stop))
        except Stopped:
            if done == 0:
                raise
            return


def point_name(settings: Settings) -> str:
    return f"{settings.method}, coverage {settings.coverage}, separation {settings.separation}"


def study_table(points: Sequence[Point]) -> pd.DataFrame:
    """One row a point. A point without a panel has only its settings and a `note`."""
    rows = []
    for settings, found in points:
        row = {name: getattr(settings, name) for name in ("method", "coverage", "separation")}
        if isinstance(found, str):
            rows.append({**row, "optimal": False, "note": found})
            continue
        report = found.report()
        row |= {name: report[name] for name in (*_COUNTS, "optimal")}
        cut_short = found.stopped or found.cut_short
        note = "cut short" if cut_short else "held to the limit" * found.held_to_limit
        rows.append({**row, "seconds": report["seconds"]["solve"], "note": note})
    columns = ["method", "coverage", "separation", *_COUNTS, "optimal", "seconds", "note"]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(_COUNTS, "Int64"))


_COUNTS = ("size", "lower_bound", "short_targets", "short_pairs")


def comparison_table(points: Sequence[Point]) -> pd.DataFrame:
    """A study's table with `improvement`: by what percentage the first method's panel is larger
    (eq.

    20 of Wang, Ngom and Rueda 2008).
    """
    table = study_table(points)
    sizes = table["size"].astype(float)
    improvement = (100 * (sizes.iloc[0] - sizes) / sizes).round(2)
    table.insert(table.columns.get_loc("seconds") + 1, "improvement", improvement)
    return table


def strongest_within(points: Sequence[Point], budget: int) -> Selection | None:
    """Of the panels that fit, the one whose weaker demand is highest; then separation decides."""
    fitting = [
        found
        for _, found in points
        if isinstance(found, Selection) and found.size <= budget and not found.held_to_limit
    ]

    def strength(selection: Selection) -> tuple[int, int, int]:
        coverage, separation = selection.settings.coverage, selection.settings.separation
        return min(coverage, separation), separation, coverage

    return max(fitting, key=strength, default=None)
