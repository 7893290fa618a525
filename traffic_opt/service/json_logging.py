"""The service's log: one JSON object a line, on standard error."""

import datetime as dt
import json
import logging
import re
import sys

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
_PASSWORD_IN_URL = re.compile(r"(://[^/\s:@]*):[^/\s]*@")


class JsonLines(logging.Formatter):
    """What a caller gives as `extra` becomes keys. JSON's escapes keep a name from forging a line."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": dt.datetime.fromtimestamp(record.created, dt.UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        entry |= {key: one for key, one in vars(record).items() if key not in _STANDARD and key not in entry}
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info)
        return json.dumps({key: _masked(one) for key, one in entry.items()}, default=str)


def _masked(value: object) -> object:
    return _PASSWORD_IN_URL.sub(r"\1:***@", value) if isinstance(value, str) else value


def configure(level: int = logging.INFO) -> None:
    """Libraries report only warnings: APScheduler would otherwise write two lines for every tick."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonLines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("traffic_opt").setLevel(level)
    logging.captureWarnings(True)
