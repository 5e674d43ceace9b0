"""Branch and bound on some of the rows. Fewer rows only lower the optimum, so the bound holds."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from probeselect.model.bits import Array
from probeselect.model.constraints.problem import Problem
from probeselect.model.constraints.requirements import Requirements
from probeselect.solvers.core import restrict, sparse_rows
from probeselect.solvers.highs import Answer, Program, solve_program


def solve_rows(
    problem: Problem,
    rows: Requirements,
    best: Array,
    should_stop: Callable[[], bool],
    watch: Callable[[Answer], None],
    *,
    allowed: Array | None = None,
    most_nodes: float = math.inf,
    enough: float = math.inf,
    options: dict[str, Any] | None = None,
) -> Answer:
    """Start from the valid panel `best`. `allowed` flags the columns that a smaller one can use.

    The answer's counts meet these rows, and perhaps no others.
    """
    columns = (
        np.arange(problem.columns) if allowed is None else np.flatnonzero(allowed | (best > 0))
    )
    core = problem if allowed is None else restrict(problem, columns)
    program = Program(
        *sparse_rows(core.rows(rows)), rows.demand, core.floor, core.copies, best[columns],
        most_nodes, enough, options or {},
    )  # fmt: skip

    def widened(answer: Answer) -> Answer:
        if answer.counts is None:
            return answer
        counts = problem.floor.copy()
        counts[columns] = answer.counts
        return replace(answer, counts=counts)

    return widened(solve_program(program, should_stop, lambda answer: watch(widened(answer))))
