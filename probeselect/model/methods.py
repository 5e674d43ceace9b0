"""The registry of selection methods. Each is `solve` in `probeselect/solvers/NAME.py`."""

from typing import NamedTuple


class Method(NamedTuple):
    summary: str
    separates_groups: bool = False
    exact: bool = False  # runs until it has a proof, however long that takes


METHODS = {
    "sfps": Method("Sequential forward probe selection (Wang, Ngom and Rueda 2008)"),
}
