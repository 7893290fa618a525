"""The `[service]` and `[channels.NAME]` tables of a site's settings. Paths count from the settings file."""

from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from traffic_opt.base.clock import HOUR, ClockSetting, ZoneName
from traffic_opt.model import Amount, Frozen

Minutes = Annotated[float, Field(ge=0, le=14 * 24 * 60)]
Port = Annotated[int, Field(ge=0, le=65535)]
WebAddress = Annotated[str, Field(pattern=r"^https?://\S+$")]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class Notify(Frozen):
    """Where failed and late runs are announced."""

    webhook: WebAddress | None = None
    """Is sent each announcement as JSON."""
    smtp_host: str | None = None
    """The mail server."""
    smtp_port: Port = 587
    """Its port."""
    smtp_security: Literal["starttls", "tls", "none"] = "starttls"
    """How the connection is encrypted."""
    smtp_user: str | None = None
    """The name to sign in with, if the server wants one."""
    smtp_password_env: str = "TRAFFIC_OPT_SMTP_PASSWORD"
    """The environment variable that holds the password."""
    email_from: str = "traffic-opt@localhost"
    """The sender's address."""
    email_to: tuple[str, ...] = ()
    """The recipients' addresses."""

    @model_validator(mode="after")
    def _email_is_whole(self) -> Self:
        if bool(self.smtp_host) != bool(self.email_to):
            raise ValueError("email needs both smtp_host and email_to")
        return self


class ServiceSettings(Frozen):
    """The scheduler and the pages."""

    host: str = "127.0.0.1"
    """The address to listen on. The default serves only this machine."""
    port: Port = 8750
    """The port to listen on."""
    public_url: WebAddress | None = None
    """Where staff's browsers find the pages, for links in announcements."""
    trusted_proxy_header: str | None = None
    """The header in which a proxy names the user that it has signed in."""
    trusted_proxies: tuple[str, ...] = ()
    """The addresses or networks from which that header is believed."""
    workers: int = Field(2, ge=1, le=1024)
    """Solves that run at once, in child processes."""
    dask_address: str | None = None
    """A Dask scheduler that takes the solves instead."""
    time_limit: float = Field(10, gt=0, le=3600)
    """Seconds for each solve. Unwritten, it grows for a log of over 1,000 items."""
    work_limit: int | None = Field(None, ge=1)
    """Moves to try. If given it replaces the time limit, and runs repeat exactly."""
    poll_seconds: float = Field(1, gt=0, le=600)
    """How often the folders are looked at."""
    settle_seconds: float = Field(3, ge=0, le=3600)
    """How long a file must stay unchanged before it is read."""
    weights_day: Weekday = "monday"
    """The day on which the week's deal weights are worked out."""
    weights_time: ClockSetting = 5 * HOUR
    """When the week's deal weights are worked out, in the site's time zone."""
    notify: Notify = Field(default_factory=Notify)

    @field_validator("trusted_proxies")
    @classmethod
    def _are_addresses(cls, proxies: tuple[str, ...]) -> tuple[str, ...]:
        for proxy in proxies:
            ip_network(proxy, strict=False)
        return proxies

    @model_validator(mode="after")
    def _proxy_is_named(self) -> Self:
        if self.trusted_proxy_header and not self.trusted_proxies:
            raise ValueError("trusted_proxy_header needs trusted_proxies, or anyone could send it")
        return self


class AutoApprove(Frozen):
    """A proposal that meets all of these is delivered without waiting for staff."""

    min_gain: Amount = 0
    """Dollars of the proposal's `gain`, which is the rise in its score."""
    max_moves: int | None = Field(None, ge=0)
    """A proposal with more moves waits for a person."""
    allow_warnings: bool = False
    """Approve even if the log came with warnings."""


class Channel(Frozen):
    """One channel's folders and times. Air is the start of the log's first break."""

    inbox: Path
    """The folder where the traffic system puts its logs."""
    outbox: Path
    """The folder where approved logs are delivered."""
    as_run: Path | None = None
    """A folder whose as-run logs are posted as they come."""
    orders: Path | None = None
    """The channel's own order files. Default: the site's."""
    name_in_log: str | None = None
    """Which channel to take from a file that holds several. Default: the table's name."""
    time_zone: ZoneName | None = None
    """Default: the site's."""
    run_ahead_hours: float = Field(96, gt=0, le=24 * 366)
    """A log that comes earlier than this before air waits."""
    deadline_minutes: Minutes = 120
    """How long before air an unapproved proposal expires."""
    lockout_minutes: Minutes = 30
    """A break that starts sooner than this is never touched."""
    late_review_minutes: Minutes = 0
    """If not 0, a log that misses its deadline is run for the rest of its day, and waits this long."""
    auto_approve: AutoApprove | None = None

    @model_validator(mode="after")
    def _runs_before_the_deadline(self) -> Self:
        if self.run_ahead_hours * 60 <= self.deadline_minutes:
            raise ValueError("run_ahead_hours must be longer than deadline_minutes, or no log would be run")
        return self
