"""The SQLite file that every server and worker on one data folder shares."""

from __future__ import annotations

import os
import shutil
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

from probeselect.model.errors import InputError
from probeselect.model.options import option
from probeselect.runs import schema
from probeselect.runs.upgrades import upgrade_job, upgrade_message

FILE_NAME = "runs.sqlite"
APPLICATION_ID = int.from_bytes(b"PRBS")
RESERVE_BYTES = 4 << 20
BUSY_SECONDS = 30
_DISK_TROUBLE = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)


class DiskFull(InputError):
    def __init__(self) -> None:
        super().__init__(
            "The server's disk is full or cannot be written. "
            "Delete runs that you no longer need, or ask its administrator to free some space."
        )


class Database:
    """The connections to a store.

    Safe across threads. Reading has its own connection, so that it never waits on a writer.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._path, self._reserve = folder / FILE_NAME, folder / "reserve"
        self._read_lock, self._write_lock = threading.Lock(), threading.Lock()
        try:
            folder.mkdir(0o700, parents=True, exist_ok=True)
            try:
                self._open()
            except DiskFull:  # the reserve has been given up since
                self._open()
        except (OSError, sqlite3.Error) as error:
            raise InputError(
                f"{folder}: cannot be used as the data folder: "
                f"{getattr(error, 'strerror', None) or error}. "
                f"Choose another with {option('data_dir')}."
            ) from error

    def read(self, query: str, *values: Any) -> list[sqlite3.Row]:
        with self._read_lock:
            return self._reader.execute(query, values).fetchall()

    @contextmanager
    def writing(self, *, durable: bool = True) -> Iterator[sqlite3.Connection]:
        """One transaction, which excludes all other writers. A durable one survives a power cut."""
        with self._write_lock, self._noticing_full_disk():
            self._writer.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            with self._writer:
                self._writer.execute("BEGIN IMMEDIATE")
                yield self._writer

    def free_bytes(self) -> int:
        return shutil.disk_usage(self.folder).free

    def keep_reserve(self) -> None:
        """Set space aside to give up when the disk fills, so that runs can still be ended and
        deleted.
        """
        with suppress(OSError):
            if not self._reserve.exists() and self.free_bytes() > 4 * RESERVE_BYTES:
                self._reserve.write_bytes(os.urandom(RESERVE_BYTES))  # zeros may be compressed

    def shrink(self) -> None:
        """Hand the space of deleted runs back to the disk."""
        with suppress(DiskFull), self._write_lock, self._noticing_full_disk():
            self._writer.executescript("PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(PASSIVE)")

    def close(self) -> None:
        with self._read_lock, self._write_lock:
            self._reader.close()
            self._writer.close()

    def _open(self) -> None:
        with self._noticing_full_disk():
            found = self._stored_format()
            self._writer = self._connect("rw")
            self._writer.execute("PRAGMA journal_size_limit = 8000000")
            self._writer.execute("PRAGMA foreign_keys = ON")
            if not found:
                self._writer.execute("PRAGMA auto_vacuum = INCREMENTAL")
            self._use_write_ahead_log()
        if found < len(schema.MIGRATIONS):
            self._migrate()
        self._reader = self._connect("rw")

    def _connect(self, mode: str) -> sqlite3.Connection:
        connection = sqlite3.connect(
            f"{sqlite_uri(self._path)}?mode={mode}",
            timeout=BUSY_SECONDS,
            isolation_level=None,
            check_same_thread=False,
            uri=True,
        )
        connection.row_factory = sqlite3.Row
        return connection

    def _stored_format(self) -> int:
        """The store's format, read without writing, so that a store that is refused stays as it
        was.
        """
        if not self._path.exists():
            self._path.touch(0o600)
        logged = Path(f"{self._path}-wal").exists()
        # Read-only access leaves a log behind; read-write access would merge one that is there.
        with closing(self._connect("ro" if logged else "rw")) as connection:
            return self._checked_format(connection)

    def _checked_format(self, connection: sqlite3.Connection) -> int:
        found, maker, tables = connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_user_version, pragma_application_id"
        ).fetchone()
        if tables and maker != APPLICATION_ID:
            raise sqlite3.DatabaseError(f"{FILE_NAME} belongs to another program")
        if found > len(schema.MIGRATIONS):
            raise InputError(
                f"{self.folder}: written by a newer probeselect (format {found}; this one reads up "
                f"to {len(schema.MIGRATIONS)}). Nothing was changed. "
                f"Upgrade, or choose another folder with {option('data_dir')}."
            )
        return found

    def _use_write_ahead_log(self) -> None:
        """Switch to the write-ahead log, with retries.

        SQLite does not wait for its lock here, and two servers may start together.
        """
        deadline = time.monotonic() + BUSY_SECONDS
        while True:
            try:
                self._writer.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.05)

    def _migrate(self) -> None:
        """Bring the store to the present format, by all steps or none.

        It is copied first, for the way back.
        """
        with self.writing() as connection:
            found = self._checked_format(connection)
            if 0 < found < len(schema.MIGRATIONS):
                spare = self.folder / f"runs.format-{found}.sqlite"
                spare.touch(0o600)
                with closing(self._connect("ro")) as old, closing(sqlite3.connect(spare)) as copy:
                    old.backup(copy)
            for upgrade in (upgrade_message, upgrade_job):
                connection.create_function(upgrade.__name__, 1, upgrade)
            for step in schema.MIGRATIONS[found:]:
                for statement in step:
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")

    @contextmanager
    def _noticing_full_disk(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF not in _DISK_TROUBLE:
                raise
            self._reserve.unlink(missing_ok=True)
            raise DiskFull from error


def sqlite_uri(path: PurePath) -> str:
    """`as_uri` makes the server of a UNC path the URI's host, and SQLite refuses any host."""
    name = path.as_posix()
    return f"file://{'/' * (not name.startswith('/'))}{quote(os.fsencode(name), safe='/:')}"
