"""The files of a site's folder: its settings and its rules."""

from contextlib import suppress
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import read_file

SETTINGS_FILE = "traffic-opt.toml"
RULES_FOLDER = "rules"


def python_files(folder: Path) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):
        if folder.is_symlink():  # perhaps to a share that is down
            raise InputError(folder, None, "this link leads to no folder") from None
        return []
    except OSError as error:
        raise InputError(folder, None, f"it cannot be searched for rules: {error.strerror}") from None
    # Editors and macOS leave hidden copies beside a file.
    return [path for path in paths if path.suffix.lower() == ".py" and not path.name.startswith((".", "__"))]


def _looks_like_a_rule(folder: Path) -> bool:
    with suppress(InputError):
        return any(b"traffic_opt.api" in read_file(path) for path in python_files(folder))
    return False


def refuse_stray_rules(place: Path) -> None:
    """Rules without a settings file are never run, and whoever wrote them must hear of it."""
    if not (place / SETTINGS_FILE).exists() and _looks_like_a_rule(place / RULES_FOLDER):
        cause = f"these rules need a {SETTINGS_FILE} beside their folder. An empty one will do."
        raise InputError(place / RULES_FOLDER, None, cause)
