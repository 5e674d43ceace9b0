"""Write a small store in the present format: `python tests/runs/stores/make.py`.

Run it once for each new format, and keep the earlier stores: users have ones like them.
"""

import time
from contextlib import closing
from pathlib import Path

from probeselect.model.settings import Settings
from probeselect.model.settings.server import ServerSettings
from probeselect.model.source import Source
from probeselect.pipeline.inputs import Inputs
from probeselect.runs.job import Job
from probeselect.runs.lab import Lab
from probeselect.runs.schema import MIGRATIONS
from probeselect.samples import sample_source

folder = Path(__file__).parent / f"format-{len(MIGRATIONS)}"
folder.mkdir()
server = ServerSettings(data_dir=folder)
sfps = Settings(method="sfps")
single = Settings(method="sfps", coverage=1, separation=1)
table_1 = Inputs((sample_source("table1.csv"),))
matrix = b"target,001,N/A,p3,p4\n007,1,0,1,0\nNA,0,1,1,NA\n1e5,1,1,0,1\n"
awkward = Inputs((Source("awkward.csv", matrix),))

with Lab(server) as lab:
    owner = lab.for_user("owner")
    owner.share(owner.submit(Job(table_1, Settings(), name="Table 1")))
    owner.submit(Job(awkward, sfps, name="Awkward names"))
    owner.submit(Job(Inputs((sample_source("small.fasta"),)), single, name="Sequences"))
    owner.submit(Job(table_1, sfps, "sweep", (single, sfps), "Sweep"))
    panel = Source("panel.txt", b"p2\np3\np5\np6\n")
    owner.submit(Job(table_1, sfps, "verify", name="Check", panel=panel))
    while any(run.active for run in owner.list()):
        time.sleep(0.2)
with closing(Lab(server)) as lab:
    lab.for_user("owner").submit(Job(awkward, sfps, name="Waiting"))
    lab.store.database.shrink()
(folder / "reserve").unlink()
