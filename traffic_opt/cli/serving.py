"""The service's process: one for each site, with its port, its signals and an orderly end."""

import errno
import logging
import os
import signal
import socket
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from traffic_opt.errors import InputError, TrafficOptError
from traffic_opt.service import logs
from traffic_opt.site import Site

LOCK_FILE = ".traffic-opt.lock"
GRACE_SECONDS = 10
"""For requests that are under way at a stop."""

log = logging.getLogger("traffic_opt.service")


def run_service(site: Site, port: int | None) -> None:
    host = site.service.host
    with _only_service(site), _listen(host, site.service.port if port is None else port) as listener:
        logs.configure()
        with _stop_signals() as stopping:
            _serve(site, listener, stopping)
    log.info("Stopped")


def _serve(site: Site, listener: socket.socket, stopping: threading.Event) -> None:
    import uvicorn

    from traffic_opt.plugins import Plugins
    from traffic_opt.service.core import Service
    from traffic_opt.service.runners import make_runner
    from traffic_opt.web.app import create_app

    Plugins(site).require_all()  # better now than at the first log
    with ExitStack() as stack:
        service = Service(site, stack.enter_context(closing(make_runner(site))))
        app = create_app(site, service.desk, service.health)
        service.start()
        stack.callback(service.stop)
        # Without proxy_headers, so that the pages see a proxy's own address and can judge its trust.
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=GRACE_SECONDS,
        )
        host, port = listener.getsockname()[:2]
        url = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        log.info("Serving %s", url, extra={"url": url, "site": site.folder, "channels": len(site.channels)})
        if not stopping.is_set():
            uvicorn.Server(config).run([listener])


@contextmanager
def _stop_signals() -> Iterator[threading.Event]:
    """uvicorn borrows these signals, and raises them again after. They must not cut a stop short."""
    stopping = threading.Event()
    numbers = signal.SIGINT, signal.SIGTERM
    previous = {number: signal.signal(number, lambda *_: stopping.set()) for number in numbers}
    try:
        yield stopping
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def _only_service(site: Site) -> Iterator[None]:
    """SQLite's lock works on every system, and goes with its process, so a crash leaves none behind."""
    path = site.folder / LOCK_FILE
    with ExitStack() as stack:
        try:
            lock = stack.enter_context(closing(sqlite3.connect(path, timeout=0)))
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise InputError(
                    site.folder, None, "another traffic-opt serve is running this site"
                ) from None
            raise InputError(path, None, f"cannot be written: {error}") from None
        yield


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise TrafficOptError(f"port {port} of {host} is in use. Choose another with --port.") from None
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise TrafficOptError(f"cannot listen on port {port} of {host}: {cause}") from None
