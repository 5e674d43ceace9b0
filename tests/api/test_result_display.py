from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import probeselect
from probeselect.plots.theme import figure_of
from tests.plots.outcomes import odd_outcome, random_outcome

EXAMPLE = Path(__file__).parents[2] / "docs" / "example.ipynb"


def test_the_summary_keeps_names_as_text():
    html = probeselect.Result(odd_outcome())._repr_html_()
    assert "&lt;b&gt;x&lt;/b&gt;" in html
    assert "<b>x" not in html
    assert "<img" not in html


@pytest.mark.parametrize(("name", "format"), [("report.HTML", None), ("report.txt", "html")])
def test_the_report_is_written(tmp_path, name, format):
    outcome = random_outcome(5, 8)
    probeselect.Result(outcome).write(tmp_path / name, format)
    assert outcome.verdict() in (tmp_path / name).read_text(encoding="utf-8")


def test_an_unknown_format_lists_the_known(tmp_path):
    with pytest.raises(probeselect.InputError, match=r"csv.*html"):
        probeselect.Result(random_outcome(5, 8)).write(tmp_path / "panel", "pdf")


def test_a_matrix_has_every_plot_but_those_of_sequences():
    result = probeselect.Result(random_outcome(5, 8))
    for plot in (result.plot_heat_map, result.plot_coverage, result.plot_separation):
        assert figure_of(plot(dark=True)).renderers
    for plot in (result.plot_positions, result.plot_tm):
        with pytest.raises(probeselect.InputError, match="sequences"):
            plot()


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("PROBESELECT_DATA_DIR", str(tmp_path / "data"))
    notebook = nbformat.read(EXAMPLE, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells)
    NotebookClient(notebook, timeout=240, resources={"metadata": {"path": tmp_path}}).execute()

    def shown(call):
        cell = next(cell for cell in cells if call in cell.source)
        return next(out.data for out in cell.outputs if out.output_type == "execute_result")

    assert "every target has coverage 2" in shown("probeselect.select(")["text/html"]
    for call in ("plot_heat_map()", "plot_separation()", "probeselect.app()"):
        assert "application/vnd.holoviews_exec.v0+json" in shown(call)
    assert {"panel.csv", "report.html"} <= {path.name for path in tmp_path.iterdir()}
