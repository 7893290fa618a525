import json
import logging
import sys

from traffic_opt.service.json_logging import JsonLines


def line(**fields):
    return JsonLines().format(logging.makeLogRecord({"name": "traffic_opt", "levelname": "ERROR", **fields}))


def test_a_name_cannot_forge_a_line_and_extras_become_keys():
    name = 'קשת\n{"level": "info"}\x1b'
    written = line(msg="%s failed", args=(name,), channel=name, moves=3, created=0)
    assert written.isprintable()
    assert json.loads(written) == {
        "time": "1970-01-01T00:00:00.000+00:00",
        "level": "error",
        "logger": "traffic_opt",
        "message": f"{name} failed",
        "channel": name,
        "moves": 3,
    }


def test_a_traceback_is_kept_without_a_urls_password():
    try:
        raise OSError("postgresql://traffic:hunter2@db/traffic")
    except OSError as error:
        written = line(msg=str(error), exc_info=sys.exc_info())
    assert "hunter2" not in written
    assert json.loads(written)["traceback"].endswith("OSError: postgresql://traffic:***@db/traffic")
