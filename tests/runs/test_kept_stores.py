"""Stores that earlier versions wrote. `stores/make.py` says what is in them."""

import shutil
from pathlib import Path

import pytest

from probeselect.dashboard.wording import by_label, in_page_words
from probeselect.formats.writers.exports import EXPORTS
from probeselect.model.monitor import Monitor
from probeselect.model.options import as_flags
from probeselect.model.selection import REPORT_FORMAT
from probeselect.pipeline.check import check_panel
from probeselect.pipeline.command import shell_command
from probeselect.pipeline.decoding import report_of
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.solve import select_panel
from probeselect.plots.report import html_report
from probeselect.runs.accounts import Accounts
from probeselect.runs.passwords import password_matches
from probeselect.runs.schema import MIGRATIONS
from tests.runs.support import ended, probes
from tests.server.visitor import PASSWORD

STORES = sorted((Path(__file__).parent / "stores").glob("format-*"))


@pytest.fixture(params=STORES, ids=lambda store: store.name)
def lab(request, open_lab, tmp_path):
    return open_lab(data_dir=shutil.copytree(request.param, tmp_path / "moved"))


@pytest.fixture
def runs(owner):
    return {run.name: run.id for run in owner.list()}


def test_every_format_has_a_kept_store():
    assert {store.name for store in STORES} == {f"format-{n + 1}" for n in range(len(MIGRATIONS))}


def test_its_user_still_logs_in_and_sharing_holds(lab, colleague):
    assert password_matches(PASSWORD, Accounts(lab.folder).find("owner").password)
    assert [run.name for run in colleague.list()] == ["Table 1"]


def test_every_run_opens_with_its_files_progress_and_downloads(owner):
    runs = owner.list()
    assert {run.kind for run in runs} >= {"select", "sweep", "compare", "verify", "candidates"}
    assert {run.state for run in runs} == {"queued", "done", "stopped", "interrupted", "failed"}
    for run in runs:
        job, points = owner.job(run.id), owner.points(run.id)
        job.to_record(lambda source: {"bytes": source.size()})  # refuses a file that is missing
        if run.has_result:
            assert owner.progress(run.id)[0].progress.stage
        if run.kind == "select" and run.has_result:
            assert owner.selection(run.id).size == run.size
        else:
            assert len(points) == len(job.points)
        for _, outcome in points:
            ordered = outcome.panel.probes["sequence"].str.len().min() > 0
            names = EXPORTS.keys() - ({"sites"} if outcome.sites is None else set())
            for name in names if ordered else ("csv", "xlsx", "matrix", "shortfalls", "report"):
                assert EXPORTS[name].render(outcome)


def test_its_calls_and_validation_open(open_lab, tmp_path):
    """Format 2 is the first to have them."""
    owner = open_lab(data_dir=shutil.copytree(STORES[1], tmp_path / "moved")).for_user("owner")
    runs = {run.name: run.id for run in owner.list()}
    calls = owner.decoding(runs["Calls"])
    assert (calls.samples["call"].tolist(), calls.cut.below) == (["t1"], True)
    assert b"t1</b>" in report_of(calls)
    assert owner.validation(runs["Validation"]).demands["targets"].tolist() == [4, 4, 4]


def test_its_results_are_what_they_were(owner, runs):
    assert probes(owner.selection(runs["Table 1"])) == ["p2", "p3", "p5", "p6"]
    assert owner.selection(runs["Awkward names"]).panel.targets == ("007", "NA", "1e5")
    assert owner.selection(runs["Mixtures"]).verification.group_pairs_checked
    assert owner.selection(runs["Virtual probes"]).virtual_probes
    assert [found.size for _, found in owner.points(runs["Sweep"])][::3] == [3, 5]
    assert [asked.method for asked, _ in owner.points(runs["Comparison"])] == ["sfps", "drc"]
    assert owner.check(runs["Check"]).passed
    assert "banana" in owner.get(runs["Bad input"]).error
    matrix = Inputs((owner.matrix(runs["Matrix"]),))
    assert matrix.read(owner.job(runs["Matrix"]).settings, Monitor()).content.shape[0] == 9


def test_a_panel_from_sequences_still_passes_on_its_stored_inputs(owner, runs):
    job, outcome = owner.job(runs["Sequences"]), owner.selection(runs["Sequences"])
    assert "twin" in outcome.verification.shortfalls["second"].tolist()
    assert b"bought" in html_report(outcome, "probeselect select")
    check = check_panel(
        job.inputs, tuple(outcome.panel.probes["sequence"]), job.settings, Monitor()
    )
    assert (check.size, check.verification.avoidable) == (outcome.size, 0)


def test_its_queue_carries_on(lab, owner, runs, open_lab):
    lab.start()
    assert ended(owner, runs["Waiting"]).state == "done"
    assert probes(owner.selection(runs["Waiting"])) == probes(
        owner.selection(runs["Awkward names"])
    )
    lab.close()
    owner = open_lab(data_dir=lab.folder).for_user("owner")
    resumed = owner.job(owner.resume(runs["Interrupted"]))
    assert resumed.inputs.start == tuple(probes(owner.selection(runs["Interrupted"])))


def test_its_messages_name_fields_on_the_page_and_flags_in_files(owner, runs):
    error = owner.get(runs["Intensities"]).error
    assert "“Threshold”" in by_label(error)
    assert "--threshold" in as_flags(error)
    found = owner.selection(runs["Sequences"])
    shown = in_page_words(found)
    for text in (" ".join(shown.warnings), *shown.inseparable["remedy"]):
        assert "“Classes”" in text
    assert b"--classes" in EXPORTS["shortfalls"].render(found)
    remedies = owner.check(runs["Failed check"]).verification.shortfalls["remedy"]
    assert "“Required probes”" in by_label(remedies[0])


def test_its_results_keep_what_was_known_of_their_candidates(owner, runs):
    found = owner.selection(runs["Sequences"])
    report = found.report()
    assert report["format"] == REPORT_FORMAT
    assert report["candidates_drawn"] > report["filters"]["background"] > 0
    assert "twin" in report["inseparable_sets"][0]["targets"]
    assert not owner.selection(runs["Table 1"]).from_sequences


def test_its_jobs_hold_side_files_as_lists(lab, runs):
    inputs = lab.store.job_record(runs["Sequences"])["inputs"]
    assert [side["file"]["name"] for side in inputs["background"]] == ["host.fasta"]
    assert inputs["candidates"] == []


def test_runs_of_format_1_go_on_counting_mismatches(open_lab, tmp_path):
    service = open_lab(data_dir=shutil.copytree(STORES[0], tmp_path / "old"))
    owner = service.for_user("owner")
    runs = {run.name: run.id for run in owner.list()}
    for name, flags in (("Sequences", "--binding count"), ("Exact matches", "--unsure-within 0")):
        job, found = owner.job(owner.rerun(runs[name])), owner.selection(runs[name])
        assert job.settings == found.settings
        assert found.report()["settings"]["binding"] == "count"
        assert flags in shell_command(job.inputs, job.settings)
        assert b"counting mismatches" in html_report(found)
        again = select_panel(job.inputs, job.settings, Monitor())
        assert set(again.panel.probes["sequence"]) == set(found.panel.probes["sequence"])


def test_runs_of_later_formats_keep_their_evidence(open_lab, tmp_path):
    for store in STORES[1:]:
        owner = open_lab(data_dir=shutil.copytree(store, tmp_path / store.name)).for_user("owner")
        found = owner.selection(next(run.id for run in owner.list() if run.name == "Sequences"))
        assert found.settings.binding == "duplex"
        assert set(found.sites["probe"]) == set(probes(found))
        assert found.window.lowest_bound == pytest.approx(found.panel.probes["tm"].min(), abs=0.1)


def test_its_panels_have_labels(owner, runs):
    assert owner.selection(runs["Table 1"]).panel.probes["label"].str[3:].tolist() == [
        f"_p{number}" for number in (2, 3, 5, 6)
    ]
    for found in (owner.selection(runs["Sequences"]), owner.check(runs["Check"])):
        labels = found.panel.probes["label"]
        assert labels.is_unique
        assert labels.str.fullmatch(r"P\d\d_\w{1,11}").all()
