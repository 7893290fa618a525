"""Real pip and real pytest, in processes of their own and with no network."""

import importlib.util
import os
import subprocess
import sys

from tests.conftest import missing_service

OFFLINE = ("--no-index", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check", "--quiet")


def python(*arguments, cwd=None, path=None):
    """Gives standard output, and fails unless the exit code is 0. `path` holds further packages."""
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    if path:
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, (str(path), os.environ.get("PYTHONPATH"))))
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip_install(package, target):
    """With no index, a package that depends on anything at all fails to install."""
    if importlib.util.find_spec("hatchling") is None:
        missing_service("hatchling is not installed")
    python("-m", "pip", "install", *OFFLINE, "--target", target, package)
