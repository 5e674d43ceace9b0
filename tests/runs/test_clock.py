import pytest

from probeselect.dashboard.run.live import LiveView
from probeselect.model.settings.server import ServerSettings
from probeselect.runs.awake import LONGEST_STEP
from probeselect.runs.job import Job
from probeselect.runs.recorder import Recorder
from tests.runs.support import QUICK, TABLE_1, claim_next


@pytest.mark.parametrize(
    ("ago", "counted"), [(7, 7), (86_400, LONGEST_STEP)], ids=["load", "sleep"]
)
def test_the_clock_runs_while_the_worker_loads_and_goes_on_from_there(lab, owner, ago, counted):
    owner.submit(Job(TABLE_1, QUICK))
    run = claim_next(lab)
    with lab.store.database.writing() as sql:
        sql.execute("UPDATE runs SET started = started - ?", (ago,))
    shown = float(LiveView(owner, owner.get(run), dark=False)._bar.clock.removesuffix(" s"))
    assert counted <= shown <= LONGEST_STEP
    Recorder(lab.store, run, ServerSettings(data_dir=lab.folder)).finish(("stopped", None))
    assert owner.get(run).seconds >= shown - 0.05
