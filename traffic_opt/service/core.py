"""The dispatcher: one scheduled job that does whatever our own tables say is due."""

import datetime as dt
from collections.abc import Callable
from typing import TYPE_CHECKING

from traffic_opt.service.desk import Desk
from traffic_opt.service.views import Health
from traffic_opt.site import Site
from traffic_opt.store import base

if TYPE_CHECKING:
    from traffic_opt.service.runners import Runner


class Service:
    def __init__(self, site: Site, runner: "Runner", now: Callable[[], dt.datetime] = base.now) -> None:
        self.desk = Desk(site, runner, now)

    def start(self) -> None: ...

    def stop(self) -> None:
        """The runner is the caller's to close."""

    def tick(self) -> None: ...

    def health(self) -> Health:
        raise NotImplementedError
