import io
import json
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import probeselect
from probeselect.model.methods import METHODS

TABLE_1, SMALL = (probeselect.sample_path(name) for name in ("table1.csv", "small.csv"))


def table(text):
    return pd.read_csv(io.StringIO(text))


def test_the_panel_goes_to_standard_output_and_the_verdict_to_standard_error(cli, tmp_path):
    ran = cli("select", TABLE_1, "--report", tmp_path / "run.json")
    assert ran.status == 0
    assert table(ran.out)["probe"].tolist() == ["p2", "p3", "p5", "p6"]
    assert list(table(ran.out))[:3] == ["probe", "sequence", "virtual"]
    assert "4 probes, proven smallest" in ran.err
    report = json.loads((tmp_path / "run.json").read_text())
    counts = {"size": 4, "lower_bound": 4, "optimal": True, "virtual_probes": 0, "targets": 4}
    assert report.items() >= {**counts, "short_targets": 0, "short_pairs": 0}.items()
    assert report.keys() >= {"candidates", "warnings", "settings", "input_sha256", "version"}
    assert report["seconds"].keys() >= {"read", "candidates", "solve"}


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["select", TABLE_1, "-c", "4"], 0),
        (["select", TABLE_1, "-c", "4", "--strict"], 3),
        (["select", TABLE_1, "-c", "many"], 2),
        (["select", TABLE_1, "--nonsense"], 2),
        (["select", "absent.csv"], 2),
        (["sweep", TABLE_1, "-c", "1-x"], 2),
        (["sweep", TABLE_1, "--budget", "2"], 3),
        (["compare", TABLE_1, "--methods", "best"], 2),
        (["--version"], 0),
    ],
)
def test_exit_status(cli, arguments, status):
    ran = cli(*arguments)
    assert ran.status == status
    assert "Traceback" not in ran.err


def test_sweep_names_the_strongest_setting_within_a_budget(cli, tmp_path):
    panel = tmp_path / "panel.csv"
    ran = cli("sweep", TABLE_1, "-c", "1-3", "-s", "1,2", "--budget", "4", "--panel-out", panel)
    grid = table(ran.out).set_index(["coverage", "separation"])
    assert len(grid) == 6
    assert (grid.loc[(1, 1), "size"], grid.loc[(2, 2), "size"]) == (3, 4)
    assert grid.index[grid["strongest"]].tolist() == [(2, 2)]
    assert pd.read_csv(panel)["probe"].tolist() == ["p2", "p3", "p5", "p6"]


def test_compare_gives_the_improvement_of_equation_20(cli):
    found = table(cli("compare", SMALL, "--effort", "0.1").out)
    assert found["method"].tolist() == list(METHODS)
    expected = 100 * (found["size"][0] - found["size"]) / found["size"]
    assert found["improvement"].tolist() == pytest.approx(expected.tolist(), abs=0.01)
    assert found["improvement"].min() < 0


def test_studies_in_python_carry_their_results():
    grid = probeselect.sweep(TABLE_1, coverage=[1, 2], separation=1)
    methods = probeselect.compare(TABLE_1, methods=["grds", "ilp"])
    for found in (grid, methods):
        assert [result.size for result in found["result"]] == found["size"].tolist()


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_an_interrupt_writes_the_best_panel(cli, tmp_path):
    matrix, panel = tmp_path / "matrix.csv", tmp_path / "panel.csv"
    cells = pd.DataFrame(np.random.default_rng(0).integers(2, size=(150, 600)))
    cells.add_prefix("p").add_prefix("t", axis=0).to_csv(matrix)
    command = ["-m", "probeselect", "select", matrix, "-o", panel, "--time-limit", "250"]
    with subprocess.Popen([sys.executable, *command], stderr=subprocess.PIPE, text=True) as process:
        assert any(line.startswith("Searching") for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert "at least" in process.stderr.read()
    assert process.returncode == 130
    assert cli("verify", matrix, panel).status == 0


def test_commands_other_than_serve_do_without_panel():
    script = (
        "import sys; from probeselect.cli.main import main\n"
        f"main(['select', {str(TABLE_1)!r}]); sys.exit('panel' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], "numpy numba"),
        (["select", "--help"], "numpy numba"),
        (["select", str(TABLE_1)], "highspy scipy.sparse rich.progress pydantic Bio.SeqUtils"),
    ],
)
def test_a_command_imports_only_what_it_needs(arguments, unused):
    script = (
        "import sys; from probeselect.cli.main import main\n"
        f"main({arguments}); sys.exit(' '.join(sys.modules.keys() & {unused.split()}) or None)"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


def test_what_a_library_prints_stays_out_of_the_csv():
    script = """
import os
from probeselect.cli.main import run
from probeselect.pipeline import posing
solve = posing.run_method
posing.run_method = lambda *given: (print("Python"), os.write(1, b"C"), solve(*given))[-1]
run()
"""
    command = [sys.executable, "-c", script, "select", TABLE_1]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert table(ran.stdout)["probe"].tolist() == ["p2", "p3", "p5", "p6"]
    assert "Python\nC" in ran.stderr


def test_a_wildcard_that_the_shell_left_is_expanded(cli, tmp_path):
    (folder := tmp_path / "run [1]").mkdir()
    records = probeselect.sample_path("small.fasta").read_text().split(">")[1:4]
    for name, record in zip(("a.fa", "b.fa", "c.txt"), records, strict=True):
        (folder / name).write_text(f">{record}")
    assert cli("select", folder / "*.fa", "--report", tmp_path / "run.json").status == 0
    assert json.loads((tmp_path / "run.json").read_text())["targets"] == 2
    assert "*.gb: cannot be read" in cli("select", folder / "*.gb").err
    assert cli("select", folder / "*.fa", "-o", folder / "panel.csv").status == 0
    assert cli("verify", folder / "*.fa", folder / "*.csv").status == 0
    assert "matches 2 files" in cli("verify", folder / "*.fa", folder / "*.fa").err
    assert "is an input" in cli("simulate", folder / "*.csv", "-o", folder / "panel.csv").err


def test_time_spent_on_loading_is_not_taken_from_the_limit(monkeypatch):
    from probeselect.model.compiling.clock import loading
    from probeselect.pipeline import posing

    solve, clock, late, stops = posing.run_method, time.monotonic, [0], []

    def slow_to_load(name, problem, control):
        with loading():
            late[0] += 3600
        stops.append(control.should_stop())
        return solve(name, problem, control)

    monkeypatch.setattr(time, "monotonic", lambda: clock() + late[0])
    monkeypatch.setattr(posing, "run_method", slow_to_load)
    seconds = probeselect.select(TABLE_1, time_limit=600).report["seconds"]
    assert stops == [False]
    assert seconds["solve"] < 3600 <= seconds["load"]


@pytest.mark.parametrize("command", ["", "select", "decode", "serve", "users add"])
def test_help_shows_no_python_types(cli, command):
    ran = cli(*command.split(), "--help")
    assert "--help" in ran.out
    assert not re.findall(r"<(?:bool|str|path|list).*?>", ran.out)
