import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from probeselect.model.errors import InputError
from probeselect.runs import schema
from probeselect.runs.database import FILE_NAME
from probeselect.runs.job import Job
from tests.runs.support import QUICK, TABLE_1, ended, probes, solve_next

STORES = sorted((Path(__file__).parent / "stores").glob("format-*"))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def stored_format(path):
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


@pytest.fixture
def folder(lab, owner):
    """A closed store with one finished run."""
    owner.submit(Job(TABLE_1, QUICK))
    solve_next(lab)
    lab.close()
    return lab.folder


def test_every_format_has_a_kept_store():
    assert [stored_format(store / FILE_NAME) for store in STORES] == [
        *range(1, len(schema.MIGRATIONS) + 1)
    ]


@pytest.mark.parametrize("store", STORES, ids=lambda store: store.name)
def test_a_kept_store_opens_and_carries_on(store, open_lab, tmp_path):
    lab = open_lab(data_dir=shutil.copytree(store, tmp_path / "moved"))
    owner = lab.for_user("owner")
    runs = {run.name: run.id for run in owner.list()}
    assert [run.name for run in lab.for_user("colleague").list()] == ["Table 1"]
    assert probes(owner.outcome(runs["Table 1"])) == ["p2", "p3", "p5", "p6"]
    assert owner.progress(runs["Table 1"])[0].progress.stage
    assert owner.outcome(runs["Awkward names"]).panel.targets == ("007", "NA", "1e5")
    assert owner.outcome(runs["Sequences"]).panel.probes["tm"].between(57, 63).all()
    assert [found.size for _, found in owner.points(runs["Sweep"])] == [3, 4]
    assert owner.check(runs["Check"]).passed
    lab.start()
    assert ended(owner, runs["Waiting"]).state == "done"
    assert probes(owner.outcome(runs["Waiting"])) == probes(owner.outcome(runs["Awkward names"]))


def test_a_newer_store_is_refused_untouched(folder, open_lab):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = contents(folder)
    with pytest.raises(InputError, match=r"newer probeselect \(format 99"):
        open_lab()
    assert contents(folder) == before


def test_the_log_of_a_newer_server_that_crashed_is_left_as_it_is(folder, open_lab, tmp_path):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        connection.execute("PRAGMA user_version = 99")
        crashed = shutil.copytree(folder, tmp_path / "crashed")
    (crashed / f"{FILE_NAME}-shm").unlink()  # an index of the log, which any reader rebuilds
    before = contents(crashed)
    with pytest.raises(InputError, match="newer"):
        open_lab(data_dir=crashed)
    assert contents(crashed).items() >= before.items()


def test_an_older_store_is_copied_and_migrated(folder, open_lab, monkeypatch):
    present = len(schema.MIGRATIONS)
    step = ("ALTER TABLE runs ADD COLUMN note TEXT DEFAULT 'new'",)
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, step))
    with closing(open_lab()) as lab:
        assert lab.store.database.read("SELECT note FROM runs")[0][0] == "new"
    assert stored_format(folder / FILE_NAME) == present + 1
    assert stored_format(folder / f"runs.format-{present}.sqlite") == present


def test_a_migration_that_fails_changes_nothing(folder, open_lab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, ("DELETE FROM runs", "nonsense")))
        with pytest.raises(InputError):
            open_lab()
    assert len(open_lab().for_user("owner").list()) == 1


@pytest.mark.parametrize("fault", ["not a database", "another program's", "a file as the folder"])
def test_what_is_not_a_store_is_refused_untouched(open_lab, tmp_path, fault):
    path = tmp_path / FILE_NAME
    if fault == "another program's":
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("CREATE TABLE runs (distance)")
    else:
        path.write_text("notes " * 100)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="cannot be used as the data folder"):
        open_lab(data_dir=path if fault == "a file as the folder" else tmp_path)
    assert contents(tmp_path) == before


def test_a_damaged_result_is_a_clear_error(lab, owner):
    owner.submit(Job(TABLE_1, QUICK))
    run_id = solve_next(lab)
    with lab.store.database.writing() as sql:
        sql.execute("UPDATE results SET archive = substr(archive, 1, 500)")
    with pytest.raises(InputError, match="damaged"):
        owner.outcome(run_id)
