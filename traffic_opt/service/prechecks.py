"""Keeps the pre-checks of the logs under review, since each of staff's steps starts with one.

A rule that reads a file of its own may have changed meanwhile. Approval checks the log afresh.
"""

from collections import deque

from traffic_opt.model import Log
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site

_recent: deque[tuple[Site, Precheck]] = deque(maxlen=4)


def recent_precheck(log: Log, plugins: Plugins) -> Precheck:
    plugins.require_all()
    for site, precheck in list(_recent):
        if site == plugins.site and (precheck.log is log or precheck.log == log):
            return precheck
    precheck = Precheck.of(log, plugins)
    _recent.append((plugins.site, precheck))
    return precheck
