"""What has been released keeps working: `released.json` may gain names, and never loses one."""

import inspect
import json
from pathlib import Path

import pytest
import typer

import probeselect
from probeselect.cli.main import build_app
from probeselect.model.formats import FORMATS
from probeselect.model.methods import METHODS

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text())


def flags(command, name="probeselect"):
    yield name, [flag for p in command.params for flag in p.opts + p.secondary_opts if "-" in flag]
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from flags(subcommand, f"{name} {word}")


def members(value):
    return [name for name in dir(value) if not name.startswith("_")]


def present_interface():
    strains, table = map(probeselect.sample_path, ("small.fasta", "table1.csv"))
    result = probeselect.select(strains, effort=0)
    decoded = probeselect.decode(result, result.matrix.iloc[0])
    trial = probeselect.simulate(result, up_to=1, trials=2)
    labelled = f"FAM-{result.probes['sequence'][0]}"
    of_a_file = probeselect.select(strains, target_per="file", require=[labelled], effort=0)
    classes = probeselect.sample_path("small.classes.tsv")
    tried = probeselect.validate(strains, classes=classes, folds=2, higher=0, effort=0)
    functions = [getattr(probeselect, name) for name in probeselect.__all__]
    return {
        "probeselect.__all__": probeselect.__all__,
        **{
            f"{function.__name__}()": list(inspect.signature(function).parameters)
            for function in functions
            if inspect.isfunction(function)
        },
        **dict(flags(typer.main.get_command(build_app()))),
        "methods": list(METHODS),
        "formats": list(FORMATS),
        "result of select": members(result),
        "result of verify": members(probeselect.verify(strains, result)),
        "result of inspect": members(probeselect.inspect(table)),
        "result of decode": members(decoded),
        "result of simulate": members(trial),
        "result of validate": members(tried),
        "signals columns": list(decoded.signals),
        **{f"validation's {n}": list(getattr(tried, n)) for n in ("accuracy", "missed", "demands")},
        "report": list(result.report),
        "report seconds": list(result.report["seconds"]),
        "report settings": list(result.report["settings"]),
        "panel columns": list(dict.fromkeys([*result.probes, *of_a_file.probes])),
        "sites columns": list(of_a_file.sites),
        "shortfall columns": list(result.shortfalls),
        "sweep columns": list(probeselect.sweep(table, coverage=1, separation=1)),
        "compare columns": list(probeselect.compare(table, methods=["auto"])),
        **{f"{n} columns": list(getattr(decoded, n)) for n in ("calls", "samples", "explanations")},
        **{f"{n} columns": list(getattr(trial, n)) for n in ("accuracy", "confusions")},
    }


@pytest.fixture(scope="module")
def present():
    return present_interface()


@pytest.mark.parametrize("part", RELEASED)
def test_no_released_name_is_lost(present, part):
    assert set(RELEASED[part].split()) <= set(present[part])


def test_every_public_name_is_recorded(present):
    recorded = {part: set(names.split()) for part, names in RELEASED.items()}
    assert {part: set(names) for part, names in present.items()} == recorded
