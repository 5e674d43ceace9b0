"""Options in messages: each exit words them, and none is spelled out below the command line."""

import ast
import io
import json
import pickle
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import probeselect
from probeselect.formats.writers.exports import EXPORTS
from probeselect.model.errors import InputError
from probeselect.model.monitor import Monitor
from probeselect.model.options import Option, as_flags, mentioned, option
from probeselect.model.settings import Settings
from probeselect.model.settings.access import AccessSettings
from probeselect.model.settings.decoding import DecodeSettings, SimulationSettings
from probeselect.model.settings.server import ServerSettings
from probeselect.model.settings.validation import ValidationSettings
from probeselect.model.side_files import SIDE_FILES
from probeselect.pipeline import studies
from probeselect.pipeline.solve import select_panel
from probeselect.plots.report import html_report
from probeselect.runs.archive import pack, unpack
from tests.runs.support import QUICK, every_input

ADVICE = f"try {option('max_overlap', 'off')}"
WORDED = "try --max-overlap off"
MARKS = option("")


def assert_worded(text):
    assert not set(MARKS) & set(text)
    assert json.dumps(MARKS[0]).strip('"') not in text


@pytest.fixture(scope="module")
def advising():
    """A selection with advice in every place that can hold some."""
    found = select_panel(every_input(), QUICK, Monitor())
    shortfalls = found.verification.shortfalls.assign(cause=ADVICE, remedy=ADVICE)
    assert len(shortfalls)
    assert len(found.inseparable)
    return replace(
        found,
        notes=(ADVICE,),
        warnings=(ADVICE,),
        verification=replace(found.verification, shortfalls=shortfalls),
        inseparable=found.inseparable.assign(cause=ADVICE, remedy=ADVICE),
    )


@pytest.mark.parametrize("format", ["xlsx", "shortfalls", "report", "html"])
def test_files_give_options_as_flags(advising, format):
    content = html_report(advising) if format == "html" else EXPORTS[format].render(advising)
    if format == "xlsx":
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            content = b"".join(map(book.read, book.namelist()))
    text = content.decode().partition("<script>")[0]  # Bokeh's source names such code points
    assert WORDED in text
    assert_worded(text)


def test_python_gives_options_as_flags(advising):
    result = probeselect.Result(advising)
    for text in (result.warnings[0], result.shortfalls.to_csv(), result._repr_html_()):
        assert WORDED in text
        assert_worded(text)


def test_a_refused_point_of_a_sweep_is_worded(monkeypatch):
    def refuse(*arguments):
        raise InputError(ADVICE)

    monkeypatch.setattr(studies, "solve", refuse)
    table = probeselect.sweep(probeselect.sample_path("table1.csv"), coverage=1, separation=1)
    assert table["note"].tolist() == [WORDED]


def test_an_error_reads_as_flags_and_keeps_its_options_between_processes():
    error = pickle.loads(pickle.dumps(InputError(ADVICE)))
    assert (str(error), error.args) == (WORDED, (WORDED,))
    assert mentioned(error.message) == [("max_overlap", "off")]


def test_a_stored_result_keeps_its_options(advising):
    assert unpack(pack(advising)).warnings == (ADVICE,)


def test_a_value_is_quoted_for_the_shell():
    assert as_flags(option("sheet", "Plate $1")) == "--sheet 'Plate $1'"


def declared_names():
    declared = (
        Settings,
        DecodeSettings,
        SimulationSettings,
        ValidationSettings,
        ServerSettings,
        AccessSettings,
    )
    return {name for settings in declared for name in settings.specs()} | {*SIDE_FILES}


def modules():
    package = Path(probeselect.__file__).parent
    for path in package.rglob("*.py"):
        yield path.relative_to(package).as_posix(), ast.parse(path.read_text(encoding="utf-8"))


def test_no_message_below_the_command_line_spells_out_a_flag():
    flags = {Option(name).flag for name in declared_names()}
    # These are for a server's administrator, and bypass the functions that word a message.
    exempt = ("cli/", "dashboard/server/connections.py", "dashboard/server/notices.py")
    spelled = []
    for name, tree in modules():
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in set(ast.walk(tree)) - docstrings:
            if isinstance(node, ast.Constant) and not name.startswith(exempt):
                text = re.sub(r"`probeselect .*?`", "", str(node.value))  # a whole command
                found = flags.intersection(re.findall(r"--[a-z-]+", text))
                spelled += [f"{name}:{node.lineno} {flag}" for flag in found]
    assert spelled == []


def test_every_option_in_a_message_is_a_setting_or_a_side_file():
    named = {
        (name, node.args[0].value)
        for name, tree in modules()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) == "option"
        and isinstance(node.args[0], ast.Constant)
    }
    assert len(named) > 20
    real = {*declared_names(), "labels"}  # a file that only decoding takes
    assert [place for place in named if place[1] not in real] == []
