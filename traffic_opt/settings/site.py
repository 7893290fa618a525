"""A site's `traffic-opt.toml`."""

import datetime as dt
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, Field, ValidationError, ValidationInfo, field_validator, model_validator

from traffic_opt.base.clock import DAY, HOUR, BroadcastDay, ClockSetting, Ticks, ZoneName
from traffic_opt.base.errors import InputError, did_you_mean
from traffic_opt.base.files import decode_text, read_file
from traffic_opt.model import Amount, Frozen, Window, name_key
from traffic_opt.settings.dayparts import USUAL_DAYPARTS, Dayparts, window_of
from traffic_opt.settings.folder import SETTINGS_FILE, refuse_stray_rules
from traffic_opt.settings.service import Channel, ServiceSettings
from traffic_opt.settings.table import SettingsTable

RULES_PLUGIN = "site_rules"
FEWEST_DAYS_KEPT = 42
"""Avails, due dates and forecasts look back as far as five weeks."""
MOST_DAYS_KEPT = 36_500
SettingsT = TypeVar("SettingsT", bound=BaseModel)


class Allow(Frozen):
    """These settings say what the optimizer may do besides moving spots between breaks."""

    filler_trades: bool = False
    """Fillers may trade places with spots."""
    filler_drops: bool = False
    """A filler may leave the log to make room for a spot from the bin."""
    binning: bool = False
    """A placed spot may go to the bin."""


class MakeGoods(Frozen):
    """These settings say how guaranteed deals are protected, and what a deal that is short is offered."""

    guard: bool = True
    """Never propose a log that raises the expected make-goods by more than it earns otherwise."""
    least_pace: float = Field(0.7, ge=0, le=1)
    """A deal gives up no more audience once it has only this share of what is due so far."""
    weeks_after_flight: int = Field(52, ge=0, le=520)
    """A deal's make-goods may air up to this many weeks after its flight ends. With 0 they air only within
    the flight."""
    weeks_ahead: int = Field(13, ge=1, le=53)
    """Make-goods are offered from this many weeks of unsold time."""
    use_promo_time: bool | None = None
    """Make-goods may take the time of promos once unsold time is gone. The default follows
    `allow.filler_drops`, without which the daily run drops no promo."""


class OrderLines(Frozen):
    """These settings say which of the spots that the site owes are put into the logs' bins."""

    place_spots: bool = True
    """Add the spots of booked plans and approved make-goods. Turn this off if the traffic system places them
    itself."""
    offer_pre_emptions: bool | None = None
    """Add the spots that were bumped or did not air. The default is true, except on a channel with
    `auto_approve`."""


class TradeLimits(Frozen):
    """These settings limit how much staff are asked to read."""

    most_trades: int = Field(40, ge=1)
    """A proposal has at most this many trades for each day of the log. Trades that place a spot from the bin
    are kept even beyond the limit."""
    most_changes: int = Field(12, ge=2, le=1000)
    """One trade has at most this many changes."""


class RatingsSettings(Frozen):
    """These settings say where the site's ratings are, and which of them count."""

    files: tuple[str, ...] | None = None
    """Read these files and folders, listed oldest first. The default is the folder `ratings`, if there is
    one."""
    stations: Mapping[str, str] = {}
    """Give the ratings' name for each channel of the logs, where the two names differ."""
    market: str | None = None
    """Use this market, if the files hold several."""
    stream: str | None = None
    """Use this stream, such as C3, if the files hold several."""
    universes: Mapping[str, Annotated[float, Field(gt=0, allow_inf_nan=False)]] = {}
    """Give the people or homes in each demo, for ratings in percent whose file has no universe."""
    accept: tuple[str, ...] = ()
    """Use the files with these names even if they are far out of line with the rest. * and ? are
    wildcards."""

    @field_validator("files", "accept", mode="before")
    @classmethod
    def _one_or_many(cls, files: object) -> object:
        return (files,) if isinstance(files, str) else files


class Retention(Frozen):
    """Old logs and airings can be pruned. The audit trail and the deals' totals are always kept."""

    keep_days: int | None = Field(None, ge=FEWEST_DAYS_KEPT, le=MOST_DAYS_KEPT)
    """The service prunes what is older than this many days. If you leave this out, nothing is pruned."""


class Site(SettingsTable):
    """These settings apply to the whole station or network."""

    folder: Path = Field(default_factory=Path, exclude=True)
    """Where the settings file is; paths in it count from here."""
    time_zone: ZoneName = "UTC"
    """The logs' clock times are in this zone, such as America/New_York."""
    day_start: ClockSetting = 6 * HOUR
    """The broadcast day begins at this time."""
    date_order: Literal["day-first", "month-first"] | None = None
    """A date such as 03/04/2026 is read in this order, unless its table shows the order."""
    decimal_mark: Literal[".", ","] | None = None
    """A number such as 1,234 is read with this decimal mark, unless its table shows the mark."""
    encoding: str | None = None
    """Text files that are not Unicode are read in this code page, such as cp1252."""
    min_gain_per_move: Amount = 1.0
    """A move must earn this many dollars, unless another move needs it. If you leave this out,
    `min_gain_share` decides, and the default is only a floor."""
    min_gain_share: float = Field(0.12, ge=0, le=10)
    """A move must earn this share of the average spot's value, unless `min_gain_per_move` is set."""
    database: str | None = None
    """This is the database's SQLAlchemy URL. The default is traffic-opt.db beside the settings."""
    journal: Path = Path("journal")
    """Deliveries are noted in this folder, for a restore. It is safest on another disk."""
    dayparts: Dayparts = USUAL_DAYPARTS
    """Give each daypart its periods, such as "20:00-23:00" or ["Mon-Sat 20:00-23:00", "Sun 19:00-23:00"]."""
    split_breaks_at_the_hour: bool = True
    """An hourly cap counts what airs in the clock hour. If false, a whole break counts where it starts."""
    price_at_starting_minute: bool = False
    """A spot gets the audience of the clock minute in which it starts. If false, it gets the average over all
    its seconds."""
    allow: Allow = Field(default_factory=Allow)
    make_goods: MakeGoods = Field(default_factory=MakeGoods)
    order_lines: OrderLines = Field(default_factory=OrderLines)
    retention: Retention = Field(default_factory=Retention)
    trades: TradeLimits = Field(default_factory=TradeLimits)
    ratings: RatingsSettings = Field(default_factory=RatingsSettings)
    rules: tuple[Mapping[str, Any], ...] = ()
    """The [[rules]] tables as written, which the plugin `site_rules` reads."""
    plugins: Mapping[str, Mapping[str, Any]] = Field(default_factory=dict, validate_default=True)
    """Each plugin has a table, which holds `enabled` and the plugin's own settings."""
    service: ServiceSettings = Field(default_factory=ServiceSettings)
    channels: Mapping[str, Channel] = {}
    """Each of these tables names a channel that the service watches."""

    @field_validator("rules", mode="before")
    @classmethod
    def _a_list_of_tables(cls, rules: object) -> object:
        if not isinstance(rules, list | tuple):
            raise ValueError("each rule must start with [[rules]], in double brackets")
        return rules

    @field_validator("plugins")
    @classmethod
    def _rules_have_their_plugin(
        cls, plugins: Mapping[str, Mapping[str, Any]], info: ValidationInfo
    ) -> Mapping[str, Mapping[str, Any]]:
        """Rules are never ignored in silence. A plugin that has a table must also be installed."""
        if not info.data.get("rules"):
            return plugins
        if plugins.get(RULES_PLUGIN, {}).get("enabled") is False:
            raise ValueError(f"{RULES_PLUGIN} is off, but the [[rules]] need it. Turn it on, or remove them.")
        return {RULES_PLUGIN: {}, **plugins}

    @field_validator("day_start")
    @classmethod
    def _before_midnight(cls, start: int) -> int:
        if start >= DAY:
            raise ValueError('it must be earlier than "24:00"')
        return start

    @model_validator(mode="after")
    def _folders_are_apart(self) -> Self:
        """A delivery must not overwrite an export, nor come back as one."""
        inboxes = {(self.folder / one.inbox).resolve(): name for name, one in self.channels.items()}
        for name, channel in self.channels.items():
            if other := inboxes.get((self.folder / channel.outbox).resolve()):
                raise ValueError(f"channels.{name}.outbox is the same folder as channels.{other}.inbox")
        return self

    def for_channel(self, name: str) -> "Site":
        """The settings as one of the service's channels sees them: its own time zone and orders."""
        channel, plugins = self.channels[name], dict(self.plugins)
        if channel.orders:
            plugins["orders"] = {**plugins.get("orders", {}), "folder": channel.orders}
        zone = channel.time_zone or self.time_zone
        return self.model_copy(update={"time_zone": zone, "plugins": plugins, "channels": {name: channel}})

    @property
    def file(self) -> Path:
        """The path of the site's traffic-opt.toml."""
        return self.folder / SETTINGS_FILE

    def broadcast_day(self, date: dt.date) -> BroadcastDay:
        """That date, in the site's time zone and with its start of day."""
        return BroadcastDay(date=date, time_zone=self.time_zone, starts_at=self.day_start)

    def daypart_windows(self, name: str) -> tuple[Window, ...]:
        """When the daypart of this name airs, whatever its case and spacing; empty if there is none."""
        named = (periods for known, periods in self.dayparts.items() if name_key(known) == name_key(name))
        return tuple(map(window_of, next(named, ())))

    def daypart_at(self, day: BroadcastDay, elapsed: Ticks) -> str | None:
        """The name of the daypart at a time, such as a break's start. Of several, the shortest counts."""
        clock, date = day.clock(elapsed), day.date_at(elapsed)
        lengths = [
            ((window.end - window.start) % DAY or DAY, name)
            for name, periods in self.dayparts.items()
            for window in map(window_of, periods)
            if window.covers(clock, date)
        ]
        return min(lengths)[1] if lengths else None


def validate_settings(kind: type[SettingsT], table: Mapping[str, Any], file: Path, within: str) -> SettingsT:
    """One table of the settings file, with a suggestion for a misspelt key."""
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        fault = InputError.from_validation(file, error, within)
        first = error.errors()[0]
        if first["type"] != "extra_forbidden":
            raise fault from None
        schema = kind.model_json_schema()
        keys = [
            key for part in (schema, *schema.get("$defs", {}).values()) for key in part.get("properties", ())
        ]
        hint = did_you_mean(str(first["loc"][-1]), set(keys) - {first["loc"][-1]})
        raise InputError(file, fault.place, f"there is no such setting.{hint}") from None


def _backslash_hint(text: str, error: Exception) -> str:
    """A Windows path in double quotes is a common mistake, which TOML's own message does not explain."""
    line = re.search(r"at line (\d+)", str(error))
    if line and re.search(r'"[^"]*\\', text.split("\n")[int(line[1]) - 1]):
        return r". Put a path with backslashes in single quotes, like 'D:\Traffic\orders'."
    return ""


def load_site(folder: Path | None = None, *, near: Path | None = None) -> Site:
    """The settings in `folder`; failing that those beside the file `near`, or here, or the defaults."""
    if folder is not None:
        file = folder if folder.name == SETTINGS_FILE else folder / SETTINGS_FILE
    else:
        if near:
            refuse_stray_rules(near.parent)
        candidates = [place / SETTINGS_FILE for place in (*([near.parent] if near else []), Path())]
        found = next((path for path in candidates if path.is_file()), None)
        if found is None:
            return Site()
        file = found
    text = decode_text(read_file(file), file)
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(file, None, f"it is not valid TOML: {error}{_backslash_hint(text, error)}") from None
    return validate_settings(Site, table | {"folder": file.parent}, file, "")
