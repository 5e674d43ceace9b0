"""The columns that a small panel is likely to use, by the prices of the relaxation."""

import numpy as np

from probeselect.model.bits import Array
from probeselect.model.constraints.problem import Problem
from probeselect.solvers.auto import FIRST_ROUND, work_scale
from probeselect.solvers.control import Control
from probeselect.solvers.greedy import complete_greedily
from probeselect.solvers.relaxation import Relaxation

FEWEST_COLUMNS = 1500  # beyond those in use; or one for each probe of the panel, if that is more
ROUNDS = 2  # of the length of a search's first


def promising_counts(problem: Problem, breadth: float, control: Control) -> tuple[Array, Array]:
    """A greedy panel, and all copies of the promising columns. `breadth` scales their number."""
    panel = complete_greedily(
        problem, problem.floor if control.start is None else control.start, control
    )
    if panel.sum() == problem.floor.sum():
        return panel, panel
    relaxation, work = Relaxation(problem, panel, control.seed), ROUNDS * FIRST_ROUND
    relaxation.improve_for(work * work_scale(problem), control.should_stop)
    more = int(breadth * max(FEWEST_COLUMNS, panel.sum()))
    columns = relaxation.core_columns(relaxation.best, more)
    return panel, problem.copies * np.isin(np.arange(problem.columns), columns)
