"""What differs on Windows, as far as it can be shown elsewhere."""

import sqlite3
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from probeselect.runs.awake import LONGEST_STEP, AwakeClock
from probeselect.runs.database import sqlite_uri
from probeselect.runs.endings import GRACE_SECONDS


def test_a_night_of_sleep_counts_for_less_than_any_grace(monkeypatch):
    readings = iter([100, 100.25, 100.5, 30_000, 30_001])
    with monkeypatch.context() as patch:
        patch.setattr("probeselect.runs.awake.time", type("", (), {"monotonic": readings.__next__}))
        clock = AwakeClock()
        assert [clock() for _ in range(4)] == [0.25, 0.5, 0.5 + LONGEST_STEP, 1.5 + LONGEST_STEP]
    assert LONGEST_STEP < GRACE_SECONDS / 2


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\lab runs\r.db"), "file:////server/share/lab%20runs/r.db"),
        (PureWindowsPath(r"C:\Users\é\r.db"), "file:///C:/Users/%C3%A9/r.db"),
        (PurePosixPath("/srv/50%?#/r.db"), "file:///srv/50%25%3F%23/r.db"),
    ],
)
def test_a_path_becomes_a_uri_with_no_host(path, uri):
    assert sqlite_uri(path) == uri


def test_sqlite_takes_a_unc_path_in_this_form_alone(tmp_path):
    unc = PureWindowsPath(f"/{tmp_path}/r.db")  # its "server" is the first folder
    with pytest.raises(sqlite3.OperationalError, match="invalid uri authority"):
        sqlite3.connect(unc.as_uri(), uri=True)
    with closing(sqlite3.connect(sqlite_uri(unc), uri=True)) as connection:
        connection.execute("CREATE TABLE runs (id)")
    assert (tmp_path / "r.db").exists()
