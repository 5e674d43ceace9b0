"""Doing each kind of job, and storing what comes of it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from probeselect.formats.writing import write_matrix
from probeselect.model.compiling import announcing_compilation
from probeselect.model.settings import Settings
from probeselect.model.settings.server import ServerSettings
from probeselect.model.wording import counted
from probeselect.pipeline.check import check_panel
from probeselect.pipeline.prepare import prepare
from probeselect.pipeline.studies import Point
from probeselect.runs import endings
from probeselect.runs.archive import pack
from probeselect.runs.endings import Ending
from probeselect.runs.execution import executor_for
from probeselect.runs.job import Job
from probeselect.runs.recorder import Recorder
from probeselect.runs.records import Result
from probeselect.runs.store import Store
from probeselect.runs.uploads import Upload, Uploads, find_source

MATRIX_NAME = "candidates.csv.gz"


class Task:
    """`do` gives the run's ending, and the result to be stored with it."""

    def __init__(
        self, store: Store, run: str, settings: ServerSettings, recorder: Recorder
    ) -> None:
        self._store, self._run, self._settings, self._recorder = store, run, settings, recorder
        self._job = Job.from_record(store.job_record(run), partial(find_source, settings.folder))
        self._executor = executor_for(settings.scheduler, settings.runs_at_once)
        self._monitor = recorder.monitor

    def do(self) -> tuple[Ending, Result | None]:
        kinds = {"select": self._select, "verify": self._verify, "candidates": self._candidates}
        return kinds.get(self._job.kind, self._study)()

    def _select(self) -> tuple[Ending, Result]:
        job = self._job
        outcome = self._executor.select(job.inputs, self._fitted(job.settings), self._monitor)
        return self._ending(whole=not outcome.stopped), Result.of(outcome)

    def _study(self) -> tuple[Ending, None]:
        points = [self._fitted(point) for point in self._job.points]
        stored = self._store.stored_points(self._run)

        def keep(place: int, point: Point) -> None:
            found = point[1]
            stored[place] = whole = isinstance(found, str) or not found.stopped
            tally = f"{len(stored):,} of " * (len(stored) < len(points))
            verdict = f"{tally}{counted(len(points), 'point')} solved."
            content = found if isinstance(found, str) else pack(found)
            self._store.put_result(self._run, place, Result(content, verdict, whole))

        self._executor.study(self._job.inputs, points, self._monitor, skip={*stored}, on_point=keep)
        return self._ending(whole=sum(stored.values()) == len(points)), None

    def _verify(self) -> tuple[Ending, Result]:
        job = self._job
        assert job.panel
        with announcing_compilation(self._monitor):
            check = check_panel(job.inputs, job.panel, self._fitted(job.settings), self._monitor)
        return endings.DONE, Result(pack(check), _verdict(check, job.settings), size=check.size)

    def _candidates(self) -> tuple[Ending, Result]:
        """The matrix is kept as an upload of the run's owner, so it can be another run's input."""
        job, owner = self._job, self._store.get(self._run).owner
        with announcing_compilation(self._monitor):
            incidence = prepare(job.inputs, self._fitted(job.settings), self._monitor).incidence
        self._monitor.step("Writing the matrix")
        upload = Upload(Uploads(self._store.database, self._settings), owner, MATRIX_NAME)
        upload.fill(partial(write_matrix, incidence))
        self._store.attach(self._run, upload.id)
        targets, probes = incidence.shape
        verdict = f"{counted(targets, 'target')} x {counted(probes, 'candidate')}."
        return endings.DONE, Result(pack({"name": MATRIX_NAME, "upload": upload.id}), verdict)

    def _ending(self, *, whole: bool) -> Ending:
        return endings.DONE if whole else self._recorder.halted or endings.CRASHED

    def _fitted(self, settings: Settings) -> Settings:
        """No user gets more threads than this machine has cores."""
        cores = replace(settings, threads=None).cores
        here = not self._settings.scheduler
        return replace(settings, threads=cores) if here and settings.cores > cores else settings


def _verdict(check, settings):
    from probeselect.model.outcome import describe_shortfalls

    if hasattr(check, "verdict"):
        return check.verdict() if callable(check.verdict) else check.verdict
    found = describe_shortfalls(check.verification, settings)
    return f"{'Passed' if check.passed else 'Failed'}: {counted(check.size, 'probe')}; {found}."
