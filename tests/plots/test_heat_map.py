import numpy as np
import pytest
from bokeh.models import HoverTool

from probeselect.plots import clustering, heat_map
from probeselect.plots.clustering import cluster_order
from probeselect.plots.heat_map import UNSURE, HeatMap
from probeselect.plots.theme import figure_of
from tests.plots.outcomes import outcome_of, random_outcome


@pytest.mark.parametrize("most_linked", [1000, 25])
def test_members_of_a_family_are_placed_together(monkeypatch, most_linked):
    monkeypatch.setattr(clustering, "MOST_LINKED", most_linked)
    random = np.random.default_rng(0)
    family = random.permutation(np.repeat(np.arange(3), 40))
    rows = (random.random((3, 200)) < 0.5)[family] ^ (random.random((120, 200)) < 0.03)
    order = cluster_order(rows)
    assert sorted(order) == list(range(120))
    assert np.count_nonzero(np.diff(family[order])) == 2


@pytest.mark.parametrize(("start", "stop"), [(0, 30), (7, 19)])
def test_the_hover_names_the_cell_that_is_drawn(start, stop):
    outcome = random_outcome(30, 12)
    figure = figure_of(HeatMap(outcome).plot(start, stop))
    hover = figure.select_one(HoverTool)
    targets, probes, states = (hover.formatters[k].args["names"] for k in ("$y", "$x", "@image"))
    image = hover.renderers[0].data_source.data["image"][0]
    assert image.shape == (stop - start, 12)
    binds, clear = outcome.panel.cells()
    for (y, x), cell in np.ndenumerate(image):
        place = int(targets[y][1:]) - 1, int(probes[x][1:]) - 1
        assert states[cell] == ("binds" if binds[place] else "clear" if clear[place] else "unsure")


def test_many_targets_share_rows_and_a_lone_binding_still_shows(monkeypatch):
    monkeypatch.setattr(heat_map, "MOST_ROWS", 20)
    binds = np.zeros((4100, 3), bool)
    binds[:, 0], binds[17, 1] = True, True
    unsure = np.zeros_like(binds)
    unsure[:, 2] = True
    whole = HeatMap(outcome_of(binds, unsure, classes=("a",) * 4100))
    image, names = whole.cells(0, 4100)
    column = dict(zip(whole.probes, image.T, strict=True))
    assert image.shape == (20, 3)
    assert all(name.endswith("(a) and 204 more") for name in names)
    assert set(column["p1"]) == {100}
    assert sorted(column["p2"]) == [0] * 19 + [1]
    assert set(column["p3"]) == {UNSURE}


def test_each_class_is_one_named_band():
    classes = tuple("xyz"[row % 3] for row in range(30))
    whole = HeatMap(random_outcome(30, 12, classes=classes))
    figure = figure_of(whole.plot())
    rows = figure.select_one(HoverTool).formatters["$y"].args["names"]
    bands = figure.right[0].formatter.args
    assert sorted(bands["names"]) == ["x", "y", "z"]
    for name, middle in zip(bands["names"], bands["middles"], strict=True):
        assert all(row.endswith(f"({name})") for row in rows[int(middle - 4.5) :][:10])
