"""Running a method by name."""

from importlib import import_module

from probeselect.model.compiling.clock import loading
from probeselect.model.constraints.oracle import find_violations
from probeselect.model.constraints.problem import Problem
from probeselect.model.monitor import Progress
from probeselect.solvers.control import BUILDING, Control, Solution
from probeselect.solvers.greedy import complete_greedily
from probeselect.solvers.tally import TallyStopped


def run_method(name: str, problem: Problem, control: Control) -> Solution:
    if not len(find_violations(problem, problem.floor).requirements):
        size = int(problem.floor.sum())
        control.report(Progress(BUILDING, None, size, 1.0, 1.0, size, size))
        return Solution(problem.floor, size)
    with loading():
        method = import_module(f"probeselect.solvers.{name}")
    try:
        return method.solve(problem, control)
    except TallyStopped:
        return Solution(complete_greedily(problem, problem.floor, control), cut_short=True)
