"""The service's process: one for each site, with its port, its signals and an orderly end."""

import errno
import logging
import os
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress

import uvicorn
from fastapi import FastAPI

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.planning.planner import Planner
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import json_logging
from traffic_opt.service.dispatcher import Service
from traffic_opt.service.lock import site_lock
from traffic_opt.service.runners import make_runner
from traffic_opt.settings.site import Site, load_site
from traffic_opt.store.engines import files_kept_open
from traffic_opt.web.app import create_app

ALREADY_RUNNING = "another traffic-opt serve is running this site"
GRACE_SECONDS = 10
"""For requests that are under way at a stop."""
POLL_SECONDS = 0.25
SETTLED_LOOKS = 4
"""So that a half-saved settings file is not read."""

log = logging.getLogger("traffic_opt.service")


def run_service(
    site: Site, port: int | None, on_start: Callable[[str], None] | None = None, log_level: int = logging.INFO
) -> None:
    """`on_start` is given the pages' address, once the site and the port are ours."""
    Plugins(site).require_all()  # better now than at the first log
    host = site.service.host
    with (
        site_lock(site.folder, ALREADY_RUNNING),
        listen(host, site.service.port if port is None else port) as listener,
        files_kept_open(),
    ):
        json_logging.configure(log_level)
        if on_start:
            on_start(_url(listener))
        with _stop_signals() as stopping:
            while (edited := _serve(site, listener, stopping)) and not stopping.is_set():
                log.info("The settings have changed, so the service starts again with them")
                if (edited.service.host, edited.service.port) != (site.service.host, site.service.port):
                    log.warning("A new host or port takes effect only when the command is run again")
                site = edited
    log.info("Stopped")


def _serve(site: Site, listener: socket.socket, stopping: threading.Event) -> Site | None:
    """Until a signal, or until the settings are edited. Then it returns the new ones."""
    with ExitStack() as stack:
        runner = stack.enter_context(closing(make_runner(site)))
        service, planner = Service(site, runner), stack.enter_context(closing(Planner(site, runner.submit)))
        app = create_app(site, service.reviews, lambda: service.health().model_dump(), planner)
        server = _server(app)
        service.start()
        stack.callback(service.stop)
        planner.resume()
        app.state.figures.start()
        stack.callback(app.state.figures.stop)
        url = _url(listener)
        log.info("Serving %s", url, extra={"url": url, "site": site.folder, "channels": len(site.channels)})
        # Off the main thread uvicorn leaves the signals alone. It closes its socket, so it gets a copy.
        pages = stack.enter_context(ThreadPoolExecutor(1)).submit(server.run, [listener.dup()])
        stack.callback(setattr, server, "should_exit", True)
        for edited in _edits(service):
            if edited or stopping.is_set():
                return edited
            if pages.done():
                raise TrafficOptError(f"the pages have stopped: {pages.exception()!r}")
            time.sleep(POLL_SECONDS)
    return None


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def _server(app: FastAPI) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        proxy_headers=False,  # the pages must see a proxy's own address, to judge its trust
        server_header=False,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    return uvicorn.Server(config)


def _edits(service: Service) -> Iterator[Site | None]:
    """A look at the settings file for each step: new settings once they are at rest and valid, or None."""
    seen, looks = b"", 0
    while True:
        content = b""
        with suppress(OSError):  # an editor may save by replacing the file
            content = service.site.file.read_bytes()
        seen, looks = content, looks + 1 if content == seen else 0
        yield _changed(service) if content and looks == SETTLED_LOOKS else None


def _changed(service: Service) -> Site | None:
    try:
        edited = load_site(service.site.folder)
        if edited == service.site:
            service.settings_edited(None)
            return None
        Plugins(edited).require_all()
    except TrafficOptError as error:
        log.error("The edited settings are not used: %s", error)
        service.settings_edited(error)
        return None
    return edited


@contextmanager
def _stop_signals() -> Iterator[threading.Event]:
    """The signals only set a flag, so that a second one cannot cut a stop short."""
    stopping = threading.Event()
    numbers = signal.SIGINT, signal.SIGTERM
    previous = {number: signal.signal(number, lambda *_: stopping.set()) for number in numbers}
    try:
        yield stopping
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise TrafficOptError(f"port {port} of {host} is in use. Choose another with --port.") from None
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise TrafficOptError(f"the service cannot listen on port {port} of {host}: {cause}") from None
    # Connections inherit this. Without it a page's body waits some 40 ms for its head to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
