import json
import os
import shutil
import sqlite3
import threading
import zipfile
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from sqlalchemy import func, insert, select

from traffic_opt import store
from traffic_opt.backup.archive import COMMENT
from traffic_opt.service import records
from traffic_opt.service.lock import site_lock
from traffic_opt.settings.site import load_site
from traffic_opt.store import audit, copying, engines, write_ahead
from traffic_opt.store import database as connections
from traffic_opt.store.tables.service import EventRow, MarkRow

FILES = ("orders/deals.csv", "ratings/may.csv", "rules/late.py")


def make_site(folder, database=None, settings=""):
    for name in (*FILES, "in/log.xml"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)
    own = f"database = {json.dumps(database)}\n" if database else ""
    channel = '[channels.ONE]\ninbox = "in"\noutbox = "out"\norders = "orders"\n'
    (folder / "traffic-opt.toml").write_text(own + settings + channel)
    return load_site(folder)


def write(site, action):
    with store.writing(site) as session:
        audit.record(session, action)
        session.flush()
        records.mark(session, "test", "events", str(session.scalar(select(func.count(EventRow.id)))))


def actions(site):
    with store.reading(site) as session:
        return list(session.scalars(select(EventRow.action).order_by(EventRow.id)))


def everything_in(folder):
    return {
        path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock"
    }


@pytest.fixture
def site(tmp_path, command):
    """It has a backup beside it."""
    write(site := make_site(tmp_path / "site"), "before")
    assert command("backup", tmp_path / "b.zip", "--site", site.folder)[0] == 0
    return site


def test_a_backup_is_of_one_moment_while_others_write(tmp_path, database, command, monkeypatch):
    monkeypatch.setattr(write_ahead, "QUICK_TO_READ", 0)
    write(site := make_site(tmp_path / "site", database), "first")
    stop, faults = threading.Event(), []

    def keep_writing():
        try:
            while not stop.wait(0.002):
                write(site, "meanwhile")
        except Exception as error:
            faults.append(error)

    (writer := threading.Thread(target=keep_writing)).start()
    try:
        codes = [command("backup", tmp_path / f"{n}.zip", "--site", site.folder)[0] for n in range(2)]
    finally:
        stop.set()
        writer.join()
    assert (codes, faults) == ([0, 0], [])
    write(site, "after")
    (site.folder / FILES[0]).write_text("edited")
    assert command("restore", tmp_path / "1.zip", "--site", site.folder, "--replace")[0] == 0
    with store.reading(site) as session:
        assert int(records.marked(session, "test", "events")) == len(actions(site)) - 1
    write(site, "again")  # which needs PostgreSQL's sequences to have been set
    assert "after" not in actions(site) and actions(site)[-2:] == ["restored a backup", "again"]
    (kept,) = site.folder.glob("before-restore-*")
    assert actions(copying.site_of(kept / "traffic-opt.db"))[-1] == "after"
    assert ((kept / FILES[0]).read_text(), (site.folder / FILES[0]).read_text()) == ("edited", FILES[0])


def test_it_is_private_and_whole_and_overwrites_nothing(tmp_path, site, command):
    file = tmp_path / "b.zip"
    assert os.name == "nt" or file.stat().st_mode & 0o777 == 0o600
    before, (code, _, error) = file.read_bytes(), command("backup", file, "--site", site.folder)
    assert code == 2 and "overwrites nothing" in error and file.read_bytes() == before
    assert "is whole" in command("restore", file, "--check")[1]
    assert command("restore", file, "--site", new := tmp_path / "new")[0] == 0
    assert [(new / name).read_text() for name in FILES] == list(FILES)
    assert not list((new / "in").iterdir()) and actions(load_site(new)) == ["before", "restored a backup"]


def test_a_backup_holds_no_earlier_one(site, command):
    for name in ("one.zip", "two.zip"):
        assert "4 files" in command("backup", site.folder / name, "--site", site.folder)[1]


def test_a_restore_needs_the_service_stopped_and_the_word_to_replace(tmp_path, site, command):
    before, restore = everything_in(site.folder), ("restore", tmp_path / "b.zip", "--site", site.folder)
    with site_lock(site.folder, ""):
        assert "Stop it" in command(*restore, "--replace")[2]
    assert "--replace" in command(*restore)[2] and everything_in(site.folder) == before


def rewritten(file, change):
    with zipfile.ZipFile(file) as old:
        members = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(file, "w") as new:
        new.comment = COMMENT
        for name, data in members.items():
            if (data := change(name, data)) is not None:
                new.writestr(name, data)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (None, "damaged"),
        (lambda name, data: data + b"," * name.endswith(".csv"), "site/orders/deals.csv: this is no backup"),
        (lambda name, data: None if name.endswith(".db") else data, "damaged"),
        (lambda name, data: data.replace(b'"revision": "0', b'"revision": "9'), "newer"),
        (lambda name, data: data.replace(b'"site/rules/', b'"site/../../'), "leads out of the site"),
    ],
)
def test_a_bad_backup_changes_nothing(tmp_path, site, command, change, words):
    file, before = tmp_path / "b.zip", everything_in(site.folder)
    rewritten(file, change) if change else file.write_bytes(file.read_bytes()[:-200])
    code, _, error = command("restore", file, "--site", site.folder, "--replace")
    assert code == 2 and words in error and everything_in(site.folder) == before


def test_a_damaged_database_is_not_backed_up_but_can_be_replaced(tmp_path, site, command):
    (site.folder / "traffic-opt.db").write_bytes(b"ruined" * 1000)
    assert command("backup", tmp_path / "c.zip", "--site", site.folder)[0] == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b.zip", "site"]
    assert command("restore", tmp_path / "b.zip", "--site", site.folder, "--replace")[0] == 0
    assert actions(site)[0] == "before"


def test_an_older_revision_is_backed_up_as_it_is_and_restored_up_to_date(tmp_path, database, command):
    site = make_site(tmp_path / "site", database)
    with connections.connected(site, write=True) as connection:
        connections.migrate(connection, "0005")
        connection.execute(insert(MarkRow).values(topic="test", name="old", value="kept"))
        connection.commit()
    assert command("backup", tmp_path / "b.zip", "--site", site.folder)[0] == 0
    assert copying.revision_of(site) == "0005"
    with (
        zipfile.ZipFile(tmp_path / "b.zip") as file,
        closing(sqlite3.connect(file.extract("traffic-opt.db", tmp_path))) as copy,
    ):
        assert copy.execute("SELECT * FROM alembic_version").fetchall() == [("0005",)]
    assert command("restore", tmp_path / "b.zip", "--site", site.folder, "--replace")[0] == 0
    with store.reading(site) as session:
        assert records.marked(session, "test", "old") == "kept"


def test_the_database_alone_can_move_to_another_kind(tmp_path, site, database, command):
    other = make_site(tmp_path / "other", database)
    assert command("restore", tmp_path / "b.zip", "--site", other.folder, "--database-only")[0] == 0
    assert load_site(other.folder) == other and actions(other)[0] == "before"


def test_a_trial_restore_touches_nothing_outside_its_folder(tmp_path, command):
    (shared := tmp_path / "research.csv").write_text("old")
    ratings = f"[ratings]\nfiles = [{json.dumps(str(shared))}]\n"
    write(site := make_site(tmp_path / "site", f"sqlite:///{tmp_path / 'live.db'}", ratings), "live")
    command("backup", tmp_path / "b.zip", "--site", site.folder)
    shared.write_text("new")
    trial = ("restore", tmp_path / "b.zip", "--site", tmp_path / "trial", "--replace")
    assert "may be another site's" in command(*trial)[2] and actions(site) == ["live"]
    (tmp_path / "live.db").unlink()
    assert "were not put back" in command(*trial)[1] and shared.read_text() == "new"
    assert [path.read_text() for path in (tmp_path / "trial").rglob("research.csv")] == ["old"]


def test_writers_go_on_while_a_large_database_is_copied(tmp_path, site, monkeypatch):
    class Overtaken(sqlite3.Connection):
        def backup(self, copy, *, pages, progress):
            super().backup(copy, pages=pages, progress=lambda *step: write(site, "meanwhile"))

    monkeypatch.setattr(copying, "PAGES_AT_ONCE", 30)
    monkeypatch.setattr(write_ahead, "QUICK_TO_READ", 0)
    monkeypatch.setattr(write_ahead, "is_on_a_local_disk", lambda file: True)
    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=Overtaken))
    with engines.files_kept_open():  # as the service does
        copying.copy_to_file(site, tmp_path / "copy.db")
        assert actions(copying.site_of(tmp_path / "copy.db")) == ["before"] and len(actions(site)) > 2
        assert not list(tmp_path.rglob("*-wal"))
    for file in (tmp_path / "copy.db", site.folder / "traffic-opt.db"):
        with closing(sqlite3.connect(file)) as connection:
            assert connection.execute("PRAGMA journal_mode").fetchone() == ("delete",)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no table of mounts")
def test_a_share_is_told_from_a_local_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(write_ahead, "MOUNTS", mounts := tmp_path / "mounts")
    assert not write_ahead.is_on_a_local_disk(Path("/srv/site.db"))
    mounts.write_text("/dev/a / ext4 rw 0 0\nfiles:/traffic /srv/the\\040share nfs4 rw 0 0\n")
    assert write_ahead.is_on_a_local_disk(Path("/srv/site.db"))
    assert not write_ahead.is_on_a_local_disk(Path("/srv/the share/site/site.db"))


def test_a_folder_that_is_not_there_takes_no_backup(site, tmp_path, command):
    code, _, err = command("backup", f"{tmp_path}/nightly/", "--site", site.folder)
    assert (code, "no such folder" in err, (tmp_path / "nightly").exists()) == (2, True, False)


def test_a_restore_does_not_fill_a_folder_that_nobody_named(site, tmp_path, command, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, _, err = command("restore", "b.zip")
    assert (code, "is not a site" in err, Path("traffic-opt.toml").exists()) == (2, True, False)


def test_a_backup_that_was_zipped_again_is_whole(site, tmp_path, command):
    with zipfile.ZipFile(tmp_path / "b.zip") as backup:
        backup.extractall(tmp_path / "opened")
    again = shutil.make_archive(tmp_path / "again", "zip", tmp_path / "opened")
    assert "is whole" in command("restore", again, "--check")[1]


def test_the_next_transaction_ends_a_log_that_a_backup_has_left_on(tmp_path):
    write(site := make_site(tmp_path), "first")
    with closing(sqlite3.connect(tmp_path / "traffic-opt.db")) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
    write(site, "next")
    with closing(sqlite3.connect(tmp_path / "traffic-opt.db")) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("delete",)
    assert actions(site) == ["first", "next"]
