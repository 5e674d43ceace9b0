"""The runs that follow from a result do what their buttons say."""

import numpy as np
import pytest

from probeselect.model.monitor import Monitor
from probeselect.model.options import option
from probeselect.model.settings import Settings
from probeselect.model.user_file import UserFile
from probeselect.pipeline.follow_ups import held_to, remedies_for, replacing
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.solve import select_panel
from probeselect.samples import FOLDER


def run(inputs, settings):
    return select_panel(inputs, settings, Monitor())


@pytest.mark.parametrize("name", ["small.fasta", "small.csv"])
@pytest.mark.parametrize("bought", [0, 3])
def test_a_replaced_probe_goes_and_all_the_others_stay(name, bought):
    data, settings = (UserFile.at(FOLDER / name),), Settings(effort=0)
    listed = run(Inputs(data), settings).panel.probes[:bought].filter(["probe", "sequence"])
    if name.endswith("fasta"):
        listed = listed.assign(probe=[f"mine{at}" for at in range(bought)])
    require = (UserFile("bought.csv", listed.to_csv(index=False).encode()),) * bool(bought)
    found = run(inputs := Inputs(data, require=require), settings)
    for _ in range(2):  # the second time, the probe is among the locked or required
        before = found.panel.probes["probe"].tolist()
        row = next((before.index(name) for name in listed["probe"] if name in before), 0)
        found = run(inputs := replacing(inputs, found, row), settings)
        assert set(before) - set(found.panel.probes["probe"]) == {before[row]}
    assert run(*held_to(inputs, settings, 4)).size == 4


@pytest.mark.parametrize("rule", [{"margin": 12}, {"binding": "count"}], ids=["duplex", "count"])
def test_the_first_remedy_mends_a_pair_that_is_one_base_apart(rule):
    bases = "".join(np.random.default_rng(1).choice(list("ACGT"), 200))
    other = bases[:100] + {"A": "C"}.get(bases[100], "A") + bases[101:]
    inputs = Inputs((UserFile("two.fasta", f">a\n{bases}\n>b\n{other}\n".encode()),))
    settings = Settings(coverage=1, separation=1, effort=0, **rule)
    (shortfall,) = run(inputs, settings).verification.shortfalls.to_dict("records")
    remedy = remedies_for(shortfall, settings)[0]
    assert list(remedy.changes) == ["margin" if "margin" in rule else "unsure_within"]
    assert not run(inputs, remedy.settings).verification.has_shortfalls


def test_only_changes_that_can_be_made_are_offered():
    def offered(remedy, achieved=0, **settings):
        found = remedies_for({"remedy": remedy, "achieved": achieved}, Settings(**settings))
        return [each.settings for each in found]

    assert offered(option("classes")) == offered(option("separation")) == []
    assert offered(option("separation"), 1) == [Settings(separation=1)]
    assert offered(option("assay", "snp"), length=(20, 27), seed=3) == [
        Settings(assay="snp", seed=3)
    ]
    assert offered(option("max_overlap", "off")) == [Settings(max_overlap=None)]
    assert offered(option("every_length"), every_length=True) == []
