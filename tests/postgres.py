"""A throw-away PostgreSQL server."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path


def programs():
    """The folder of initdb and pg_ctl, which Debian keeps off the path. None if there is none."""
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].resolve().parent if found else None


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def server(bin):
    """Gives the URL of its `postgres` database."""
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # PostgreSQL refuses to run as root
    owner = {"user": "postgres", "group": "postgres", "extra_groups": []} if as_root else {}
    # Not pytest's folder, which no other user may enter.
    with tempfile.TemporaryDirectory(prefix="traffic-opt-pg-") as name:
        folder, password, port = Path(name), secrets.token_hex(16), free_port()
        data, log, password_file = folder / "data", folder / "log", folder / "password"
        password_file.write_text(password)
        if as_root:
            for path in (folder, password_file):
                shutil.chown(path, "postgres", "postgres")

        def run(program, *arguments):
            with log.open("a") as out:
                done = subprocess.run(
                    [bin / program, "-D", data, *arguments], cwd=folder, stdout=out, stderr=out, **owner
                )
            assert done.returncode == 0, log.read_text()

        sign_in = ("-U", "postgres", "-A", "scram-sha-256", "--pwfile", password_file)
        run("initdb", *sign_in, "-E", "UTF8", "--no-locale", "--no-sync")
        with (data / "postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {port}\n")
            settings.write("unix_socket_directories = ''\nfsync = off\nautovacuum = off\njit = off\n")
        run("pg_ctl", "--wait", "start")
        try:
            yield f"postgresql+psycopg://postgres:{password}@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "--wait", "--mode", "immediate", "stop")
