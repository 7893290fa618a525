"""What staff should do about a failure, by where its cause lies."""

from contextlib import suppress
from pathlib import Path

from traffic_opt.base.errors import InputError, PluginError, TrafficOptError
from traffic_opt.ratings.library import FOLDER as RATINGS_FOLDER
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.settings.folder import RULES_FOLDER, SETTINGS_FILE
from traffic_opt.settings.site import Site
from traffic_opt.store.base import storable

_ITS_OWN_FILE = {
    Kind.LOG_FILE: "Export the log again under the same name. If the file is not a log, dismiss it. "
    "Until then, the channel's earlier logs cannot be approved.",
    Kind.RUN: "Correct the log in the traffic system, and export it again.",
    Kind.AS_RUN: "Correct the file, or export it again under the same name. Until then, its spots are not "
    "posted. If it is not an as-run log, dismiss it.",
}
_THEN = {
    Kind.LOG_FILE: "The file is then read again by itself.",
    Kind.RUN: "The log then runs again by itself.",
    Kind.AS_RUN: "The file is then posted by itself.",
    Kind.RATINGS: "The ratings are then taken in by themselves.",
    Kind.WEIGHTS: "The deals are then weighed again by themselves.",
    Kind.SERVICE: "The service keeps trying.",
}
_FAULT = (
    "This is not caused by your files, and the service keeps trying. "
    "If it lasts, ask whoever runs the service to look at its log."
)
OTHER_CHANNEL = "Move the file to the right channel's inbox, and dismiss this."
STOPS_THE_SERVICE = "Ask whoever runs the service to look at its log and its memory. Then try again."
UNUSED_SETTINGS = f"Correct {SETTINGS_FILE} and save it. Until then, the service keeps the earlier settings."
ALERTS = (
    f"Check the addresses and servers under [service.notify] in {SETTINGS_FILE}, and try them with "
    "`traffic-opt test-alert`. The service keeps trying each alert for a week."
)
IN_DOUBT = "The site was restored without its journal, so this log may have been delivered already."
SETTLE_THE_DOUBT = (
    "Look in the traffic system. If it has not had this log, try again. If it has, take the spots that the "
    "log placed out of the bin table, mark any pre-empted ones as rebooked, and dismiss this."
)
RECORDS_LOST = (
    "Stop the service. Then run `traffic-opt restore` with the newest backup, or `traffic-opt catch-up` to "
    "keep this database."
)
NOT_KNOWN = "Fix what the message names, and try again."
TOO_LATE = (
    "The deadline has passed, so there is nothing to import for this day. "
    "Fix the cause before the next log comes, and dismiss this."
)
LATE = (
    "There is nothing to import for this day, so dismiss this. Export logs earlier, or set "
    "late_review_minutes for the channel to have a late log run for the rest of its day."
)
NOT_DELIVERED = (
    "Fix what the message names, such as the outbox's connection, space or permissions. The file then goes "
    "out by itself, and needs no new approval."
)
NOT_WITHDRAWN = "Do not import the file. Close any program that has it open, or delete it from the outbox."
APPROVAL_CANCELLED = (
    "The traffic system still has the original log. Try again for a new proposal, or dismiss this."
)
ROLLBACK_CANCELLED = (
    "The approved log still stands. Undo it in the traffic system if you must, and dismiss this."
)


def _is_within(path: Path, places: list[Path]) -> bool:
    with suppress(OSError, ValueError):
        return any(path.resolve().is_relative_to(place.resolve()) for place in places)
    return False


def _fix(site: Site, kind: Kind, error: TrafficOptError) -> str:
    if isinstance(error, PluginError):
        return f"Have the plugin {error.plugin} fixed, or turned off in {SETTINGS_FILE}."
    if not isinstance(error, InputError):
        return "Fix what the message names."
    file = Path(error.file)
    if file.name == SETTINGS_FILE:
        return f"Correct {SETTINGS_FILE}."
    if _is_within(file, [site.folder / RULES_FOLDER]):
        return f"Correct the rule in {file.name}, or take it out of its folder."
    if _is_within(file, [site.folder / name for name in site.ratings.files or [RATINGS_FOLDER]]):
        if not file.suffix:
            return "Add or correct the ratings that the message names."
        return f"Correct the ratings file {file.name}, or take it out of its folder."
    if kind == Kind.SERVICE:
        return f"Check that {file} is there, and that the service may read it."
    return f"Correct the order file {file.name}." if file.suffix else f"Check the order files in {file}."


def remedy_for(site: Site, kind: Kind, error: Exception, own_file: str = "") -> str:
    """`own_file` is the name of the log or as-run file that was being worked on."""
    if not isinstance(error, TrafficOptError):
        return _FAULT
    if own_file and isinstance(error, InputError) and storable(Path(error.file).name) == storable(own_file):
        return _ITS_OWN_FILE[kind]
    return f"{_fix(site, kind, error)} {_THEN[kind]}"
