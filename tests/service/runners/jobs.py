"""Jobs for the runners' tests. Children import them by name."""

import importlib
import os
import time
from pathlib import Path

from traffic_opt.base.errors import InputError

PATIENCE = 120
warm = False


def wait_for(condition, seconds=PATIENCE):
    give_up = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.02)
    return found


def hold(folder):
    """Signs in with its own and its parent's process id, and waits to be let go."""
    (folder / f"{os.getpid()}.{os.getppid()}.held").touch()
    wait_for((folder / "go").exists)
    return os.getpid()


def holders(folder):
    return [tuple(map(int, path.stem.split("."))) for path in folder.glob("*.held")]


def warm_up(diary):
    global warm
    for word in ("begin", "end"):
        with Path(diary).open("a") as file:
            file.write(word + "\n")
        time.sleep(0.1)
    warm = True


def is_warm():
    return warm


def refuse():
    raise InputError("log.xml", "line 3", "no length")


class Awkward(Exception):
    def __init__(self, one, two):
        super().__init__(f"{one} and {two}")


def raise_awkward():
    raise Awkward(1, 2)


def station_limit():
    return importlib.import_module("station_rule").LIMIT
