"""The `[service]` and `[channels.NAME]` tables of a site's settings. Paths count from the settings file."""

from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator, field_validator, model_validator

from traffic_opt.base.clock import HOUR, ClockSetting, ZoneName
from traffic_opt.model import Amount, Frozen
from traffic_opt.settings.table import SettingsTable

Minutes = Annotated[float, Field(ge=0, le=14 * 24 * 60)]
Port = Annotated[int, Field(ge=0, le=65535)]
WebhookFormat = Literal["json", "slack", "teams", "google_chat"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


def _web_address(given: object, check: ValidatorFunctionWrapHandler) -> object:
    try:
        return check(given)
    except ValueError:  # not quoted, since an address may hold a password
        raise ValueError(
            "it must be an address that starts with http:// or https://, with no space"
        ) from None


WebAddress = Annotated[str, Field(pattern=r"^https?://\S+$"), WrapValidator(_web_address)]


class Notify(Frozen):
    """These settings say where alerts are sent."""

    webhook: WebAddress | None = None
    """Each alert is posted to this address. `user:password@` in it becomes basic authentication. A redirect
    counts as a failure."""
    webhook_format: WebhookFormat = "json"
    """The webhook's body has this shape. `json` is for your own programs, and the others are for chat
    services."""
    smtp_host: str | None = None
    """Email is sent through this mail server."""
    smtp_port: Port = 587
    """The mail server listens on this port."""
    smtp_security: Literal["starttls", "tls", "none"] = "starttls"
    """The connection to the mail server is encrypted this way. Its certificate is verified."""
    smtp_user: str | None = None
    """Sign in to the mail server with this name, if it wants one."""
    smtp_password_env: str = "TRAFFIC_OPT_SMTP_PASSWORD"
    """This environment variable holds the password of `smtp_user`."""
    email_from: str = "traffic-opt@localhost"
    """Email is sent from this address."""
    email_to: tuple[str, ...] = ()
    """Each of these addresses gets its own email, in plain text."""

    @model_validator(mode="after")
    def _email_is_whole(self) -> Self:
        if bool(self.smtp_host) != bool(self.email_to):
            raise ValueError("email needs both smtp_host and email_to")
        return self


class ServiceSettings(SettingsTable):
    """These settings control the scheduler and the pages."""

    host: str = "127.0.0.1"
    """The service listens on this address. The default serves only this machine."""
    port: Port = 8750
    """The service listens on this port."""
    public_url: WebAddress | None = None
    """Staff reach the pages at this address, which the links in alerts use."""
    trusted_proxy_header: str | None = None
    """A proxy names the user that it has signed in with this header."""
    trusted_proxies: tuple[str, ...] = ()
    """The proxy's header is trusted only from these addresses or networks."""
    workers: int = Field(2, ge=1, le=1024)
    """This many solves run at once, each in a child process."""
    dask_address: str | None = None
    """Send the solves to the Dask scheduler at this address instead."""
    time_limit: float = Field(10, gt=0, le=3600)
    """Each solve takes this many seconds. If you leave this out, a log of over 1,000 items gets longer."""
    work_limit: int | None = Field(None, ge=1)
    """Each solve tries this many moves instead of watching the clock, so that runs repeat exactly."""
    poll_seconds: float = Field(1, gt=0, le=600)
    """The service checks its folders at this interval, in seconds."""
    settle_seconds: float = Field(3, ge=0, le=3600)
    """A file must stay unchanged for this many seconds before it is read."""
    weights_day: Weekday = "monday"
    """The week's deal weights are computed on this day."""
    weights_time: ClockSetting = 5 * HOUR
    """The week's deal weights are computed at this time, in the site's time zone."""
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
    """The proposal's `gain`, which is the rise in its score, must be at least this many dollars."""
    max_moves: int | None = Field(None, ge=0)
    """A proposal with more moves waits for a person."""
    allow_warnings: bool = False
    """Approve even if the log came with warnings."""


class Channel(Frozen):
    """One channel's folders and times. Air is the start of the log's first break."""

    inbox: Path
    """The traffic system puts its logs in this folder. Any loose file in it is taken for a log."""
    outbox: Path
    """Approved logs are delivered to this folder."""
    as_run: Path | None = None
    """As-run logs in this folder are posted as they arrive."""
    orders: Path | None = None
    """The channel's own order files are in this folder. The default is the site's order folder, or else
    `orders` inside the inbox."""
    name_in_log: str | None = None
    """The channel has this name in its logs, which also picks it from a file that holds several. The default
    is the table's name."""
    time_zone: ZoneName | None = None
    """The channel's logs are in this time zone. The default is the site's zone."""
    run_ahead_hours: float = Field(96, gt=0, le=24 * 366)
    """A log that arrives more than this many hours before air waits for its run."""
    deadline_minutes: Minutes = 120
    """A proposal that is not approved expires this many minutes before air."""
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
