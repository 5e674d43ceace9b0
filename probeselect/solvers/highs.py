"""Covering programs in HiGHS: minimise the sum of x, with matrix @ x >= demand."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
import scipy.sparse

from probeselect.model.bits import Array

BOUND_SLACK = 1e-4  # well above the solver's tolerances, so that rounding up proves nothing false


def round_bound_up(bound: float) -> int:
    return math.ceil(bound - BOUND_SLACK) if math.isfinite(bound) else 0


def new_highs(should_stop: Callable[[], bool], seed: int = 0) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("random_seed", seed)

    def interrupt(event: Any) -> None:
        event.data_in.user_interrupt = should_stop()

    highs.cbSimplexInterrupt.subscribe(interrupt)
    highs.cbIpmInterrupt.subscribe(interrupt)
    highs.cbMipInterrupt.subscribe(interrupt)
    return highs


def add_rows(highs: highspy.Highs, matrix: scipy.sparse.csr_array, demand: Array) -> None:
    highs.addRows(
        len(demand), demand.astype(float), np.full(len(demand), highspy.kHighsInf),
        matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32),
        matrix.data.astype(float),
    )  # fmt: skip


def solve_integer_cover(
    matrix: scipy.sparse.csr_array,
    demand: Array,
    least: Array,
    most: Array,
    *,
    should_stop: Callable[[], bool],
    start: Array | None = None,
    most_nodes: int | None = None,
) -> tuple[Array | None, int]:
    """The best whole x found, if any, and a lower bound on its sum."""
    highs = new_highs(should_stop)
    size = len(least)
    everything = np.arange(size, dtype=np.int32)
    highs.addVars(size, least.astype(float), most.astype(float))
    highs.changeColsCost(size, everything, np.ones(size))
    highs.changeColsIntegrality(size, everything, np.ones(size, np.uint8))
    add_rows(highs, matrix, demand)
    highs.setOptionValue("mip_rel_gap", 0.0)
    if most_nodes is not None:
        highs.setOptionValue("mip_max_nodes", most_nodes)
    if start is not None:
        highs.setSolution(size, everything, start.astype(float))
    highs.run()
    info = highs.getInfo()
    found = None
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        found = np.rint(highs.getSolution().col_value).astype(np.int32)
    return found, round_bound_up(info.mip_dual_bound)
