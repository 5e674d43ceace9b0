import pandas as pd
import pytest

from probeselect.plots.studies import comparison_plot, panel_layer, sweep_plot
from probeselect.plots.theme import figure_of

TABLE = pd.DataFrame(
    {
        "method": ["auto", "ilp", "sfps", "grds"],
        "coverage": [1, 1, 2, 2],
        "separation": [1, 2, 1, 2],
        "size": pd.array([5, None, 5, 9], "Int64"),
        "lower_bound": pd.array([5, None, None, None], "Int64"),
        "short_targets": 0,
        "short_pairs": 0,
        "optimal": [True, False, False, False],
        "seconds": [0.1, None, 0.2, 0.3],
        "note": ["", "too large", "", "cut short"],
    }
)


@pytest.mark.parametrize("draw", [sweep_plot, comparison_plot])
def test_a_mark_knows_its_panel_though_one_is_missing(draw):
    plot = draw(TABLE)
    marks = panel_layer(plot).data
    assert dict(zip(marks["point"], marks["size"], strict=True)) == {0: 5, 2: 5, 3: 9}
    assert figure_of(plot).renderers


def test_panels_of_one_size_do_not_hide_each_other():
    marks = panel_layer(sweep_plot(TABLE)).data
    assert not marks.duplicated(["x", "size"]).any()
    assert (marks["x"].round() == marks["separation"]).all()
