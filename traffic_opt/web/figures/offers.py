"""Works out the make-good offers in a process of their own, since that may take minutes."""

import datetime as dt
import multiprocessing
import pickle

from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import records
from traffic_opt.service.runners import child
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.make_goods import rounds

NICENESS = 10


def _work_out(site: Site, today: dt.date, afresh: bool) -> None:
    rounds.work_out(Plugins(site), today, afresh=afresh)


class Round:
    """One that is under way. The service's workers open no database, so it is not one of their jobs."""

    def __init__(self, site: Site, today: dt.date, *, afresh: bool) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=child.work, args=(theirs, NICENESS), name="make-goods")
        self._process.start()
        theirs.close()
        self._pipe.send_bytes(pickle.dumps((_work_out, (site, today, afresh))))

    def has_ended(self) -> bool:
        return self._pipe.poll()

    def fault(self) -> str:
        """Once it has ended. Blank if it went well."""
        try:
            answer = self._pipe.recv_bytes()
        except (EOFError, OSError):
            return "Its process stopped without an answer."
        error = None if answer == child.STALE else pickle.loads(answer)[1]
        return records.explain(error) if error else ""

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()
