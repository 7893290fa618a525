"""A new site's folder, with settings that explain themselves."""

from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import write_atomically
from traffic_opt.settings.folder import SETTINGS_FILE

FOLDERS = ("inbox", "outbox", "as-run", "orders", "ratings")

# A setting that is off starts with "#" and no space, and shows its default or an example.
SETTINGS = """\
# These are the site's settings. To turn a line on, remove the # at its start.
# Paths are relative to this file. Put a Windows path in single quotes: 'D:\\Traffic\\logs'.

# Name the zone of the logs' clock times, such as America/New_York. Every deadline depends on it.
time_zone = "{time_zone}"
#day_start = "06:00"

# A move must earn this much, so that staff are not asked to approve tiny gains.
#min_gain_share = 0.12  # of the average spot's value
#min_gain_per_move = 50  # or so many dollars

# By default everything is kept in traffic-opt.db, beside this file.
#database = "postgresql+psycopg://traffic@db.example.com/traffic"

# A restore learns from this folder what was delivered since its backup. It is safest on another disk.
#journal = "journal"

# These dayparts replace the usual seven. A spot whose order gives no time stays in its daypart.
#[dayparts]
#Morning = "05:00-09:00"
#Daytime = "09:00-16:00"
#Fringe = ["Mon-Sat 16:00-20:00", "Sun 16:00-19:00"]
#Prime = ["Mon-Sat 20:00-23:00", "Sun 19:00-23:00"]
#Late = "23:00-02:00"
#Overnight = "02:00-05:00"

# These limit how much staff are asked to read.
#[trades]
#most_trades = 40  # for each day of a log
#most_changes = 12  # in one trade

# Logs and airings that are older than this are pruned. The audit trail and the deals' totals stay.
#[retention]
#keep_days = 400

[allow]
{trades}filler_trades = true  # promos may trade places with spots
{trades}filler_drops = true  # a promo may make way for a spot from the bin

[plugins.orders]
folder = "orders"  # deals, terms, pairs and separations

# Each rule of your own starts with [[rules]], and is hard unless it has a penalty.
#[[rules]]
#name = "late_alcohol"
#says = "No alcohol before 21:00"  # the words that staff see
#spots = {{ category = ["Beer", "Wine*"] }}
#not_in = {{ time = "before 21:00" }}
#penalty = 500  # dollars for each spot that breaks it

[ratings]
#files = ["ratings"]
#stations = {{ {channel} = "The name in the ratings" }}

[service]
#host = "127.0.0.1"  # only this machine; put an HTTPS proxy in front for others
#port = 8750
#public_url = "https://traffic.example.com"  # where staff find the pages
#trusted_proxy_header = "X-Forwarded-User"  # if the proxy signs people in
#trusted_proxies = ["127.0.0.1"]
#workers = 2  # solves at once
#dask_address = "tcp://127.0.0.1:8786"  # a Dask scheduler that takes the solves instead
#time_limit = 10  # seconds for each solve
#settle_seconds = 3  # a file must stay unchanged this long before it is read
#weights_day = "monday"  # when the week's deal weights are worked out
#weights_time = "05:00"

# Where alerts are sent. `traffic-opt test-alert` tries them.
[service.notify]
#webhook = "https://chat.example.com/hooks/traffic"
#webhook_format = "json"  # or "slack", "teams" or "google_chat"
#smtp_host = "mail.example.com"
#smtp_port = 587
#smtp_security = "starttls"  # or "tls", or "none"
#smtp_user = "traffic-opt"  # its password goes in the variable TRAFFIC_OPT_SMTP_PASSWORD
#email_from = "traffic-opt@example.com"
#email_to = ["traffic@example.com"]

# Give each channel a table, under the name that its logs use.
[channels.{channel}]
inbox = "inbox"  # the traffic system exports logs to here
outbox = "outbox"  # and imports approved logs from here
as_run = "as-run"  # as-run logs are posted from here
#name_in_log = "{channel}"  # if the logs call it something else
#time_zone = "America/Chicago"  # if it is not the site's
#run_ahead_hours = 96  # a log that comes earlier than this before air waits
#deadline_minutes = 120  # an unapproved proposal expires this long before air
#lockout_minutes = 30  # a break that starts sooner than this is never touched

# With this table, a proposal that meets all of it is delivered without waiting for staff.
#[channels.{channel}.auto_approve]
#min_gain = 500  # forecast dollars
#max_moves = 40
#allow_warnings = false
"""


def settings_text(time_zone: str, channel: str = "MAIN", *, filler_trades: bool = False) -> str:
    return SETTINGS.format(time_zone=time_zone, channel=channel, trades="" if filler_trades else "#")


def local_zone() -> str:
    from tzlocal import get_localzone_name

    try:
        return get_localzone_name() or "UTC"
    except (LookupError, ValueError, OSError):
        return "UTC"


def write_site(folder: Path, settings: str) -> None:
    """Into a folder that is new or empty, so that nothing is ever overwritten."""
    try:
        if folder.exists() and (folder.is_file() or any(folder.iterdir())):
            raise InputError(folder, None, "this exists and is not an empty folder. Name a new one.")
        for name in FOLDERS:
            (folder / name).mkdir(parents=True)
    except OSError as error:
        raise InputError(folder, None, f"it cannot be used as a folder: {error.strerror}") from None
    write_atomically(folder / SETTINGS_FILE, settings.encode())
