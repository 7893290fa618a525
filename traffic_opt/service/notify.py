"""Sends one alert to one recipient, which is the webhook or an email address."""

import base64
import datetime as dt
import http.client
import json
import os
import smtplib
import ssl
import urllib.error
import urllib.parse
import urllib.request
from contextlib import closing, suppress
from dataclasses import dataclass
from email.errors import MessageError
from email.message import EmailMessage
from email.utils import formatdate, getaddresses, make_msgid
from typing import Any, Literal

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.service.alert_bodies import BODIES, Facts, one_line, plain_text
from traffic_opt.settings.service import Notify
from traffic_opt.settings.site import Site

TIMEOUT_SECONDS = 10
LONGEST_SUBJECT = 200
WEBHOOK, EMAIL = "webhook", "email"
_MAY_BE_THE_BODY = {400, 413, 422, 500}
"""After these HTTP statuses, another alert may still be accepted."""
_NOT_OFFERED = {
    "STARTTLS": "the server does not offer STARTTLS. Check smtp_security and smtp_port",
    "AUTH": "the server offers no sign-in. Check smtp_security, or leave out smtp_user",
}
_NO_UNICODE = "the server does not take addresses with letters outside ASCII"

Scope = Literal["way", "recipient", "alert"]


class NotifyError(TrafficOptError):
    """An alert was not sent. The message holds no password, and no webhook's address."""

    def __init__(self, cause: str, scope: Scope = "way") -> None:
        super().__init__(cause)
        self.scope = scope
        """What is at fault: the whole way, this recipient, or this alert alone."""


@dataclass(frozen=True)
class Recipient:
    way: str
    name: str
    """An email address, or "the webhook", whose own address is a secret."""
    site: Site
    """With no other recipient in its settings."""


def recipients(site: Site) -> list[Recipient]:
    def only(way: str, name: str, **changes: object) -> Recipient:
        service = site.service.model_copy(update={"notify": settings.model_copy(update=changes)})
        return Recipient(way, name, site.model_copy(update={"service": service}))

    settings = site.service.notify
    found = [only(WEBHOOK, "the webhook", smtp_host=None, email_to=())] if settings.webhook else []
    addresses = (address or entry for entry in settings.email_to for _, address in getaddresses([entry]))
    return found + [only(EMAIL, one, webhook=None, email_to=(one,)) for one in dict.fromkeys(addresses)]


def facts_of(site: Site, event: str, at: dt.datetime, message: str) -> Facts:
    """For an alert that is not in the audit trail."""
    facts = {"event": event, "at": at.isoformat(), "message": message}
    return facts | {"url": url} if (url := site.service.public_url) else facts


def announce(site: Site, subject: str, facts: Facts) -> None:
    """`site` is that of a `Recipient`."""
    settings = site.service.notify
    try:
        (_post if settings.webhook else _mail)(settings, subject, facts)
    except urllib.error.HTTPError as error:
        raise NotifyError(_cause(error), "alert" if error.code in _MAY_BE_THE_BODY else "way") from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise NotifyError(_cause(error)) from None


def _cause(error: BaseException) -> str:
    """A library's own message may quote the address or the password, so it is never passed on."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return f"the server refused the address with {min(code for code, _ in error.recipients.values())}"
    if isinstance(error, smtplib.SMTPNotSupportedError):
        return next((cause for word, cause in _NOT_OFFERED.items() if word in str(error)), _NO_UNICODE)
    if isinstance(error, urllib.error.HTTPError):
        return f"the server answered {error.code}"
    if isinstance(error, smtplib.SMTPResponseException):
        return f"the server answered {error.smtp_code}"
    if isinstance(error, urllib.error.URLError) and isinstance(error.reason, OSError):
        error = error.reason
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"the server's certificate is not trusted ({error.verify_message})"
    if isinstance(error, ssl.SSLError):
        return "the server does not speak TLS on that port. Check the port, and https or smtp_security"
    if isinstance(error, TimeoutError):
        return f"the server gave no answer in {TIMEOUT_SECONDS} seconds"
    return (isinstance(error, OSError) and error.strerror) or type(error).__name__


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would turn the POST into a GET, and lose the alert without an error."""

    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        return None


def _post(settings: Notify, subject: str, facts: Facts) -> None:
    data = json.dumps(BODIES[settings.webhook_format](subject, facts), default=str).encode()
    headers = {"Content-Type": "application/json", "User-Agent": "traffic-opt"}
    parts = urllib.parse.urlsplit(str(settings.webhook))
    account, _, host = parts.netloc.rpartition("@")
    if account:
        headers["Authorization"] = (
            f"Basic {base64.b64encode(urllib.parse.unquote_to_bytes(account)).decode()}"
        )
    request = urllib.request.Request(parts._replace(netloc=host).geturl(), data, headers)
    with urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT_SECONDS) as answer:
        # A connector of Teams reports a failure in the body of a success.
        if settings.webhook_format == "teams" and b"returned HTTP error" in answer.read(1000):
            raise NotifyError("Teams did not pass it on")


def _message(settings: Notify, subject: str, facts: Facts) -> EmailMessage:
    message = EmailMessage()
    # The email library decodes =?...?= in a header, which could bring a line break back.
    message["Subject"] = one_line(subject)[:LONGEST_SUBJECT].replace("=?", "= ?")
    message["From"], message["To"] = settings.email_from, ", ".join(settings.email_to)
    message["Date"], message["Message-ID"] = formatdate(localtime=True), make_msgid(domain="traffic-opt")
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(plain_text(subject, facts), cte="quoted-printable")
    return message


def _mail(settings: Notify, subject: str, facts: Facts) -> None:
    password = os.environ.get(settings.smtp_password_env, "")
    if settings.smtp_user and not password:
        raise NotifyError(f"the environment variable {settings.smtp_password_env} holds no password")
    with closing(_smtp(settings)) as server:
        if settings.smtp_security == "starttls":
            server.starttls(context=ssl.create_default_context())
        if settings.smtp_user:
            server.login(settings.smtp_user, password)
        try:
            server.send_message(_message(settings, subject, facts))
        except smtplib.SMTPSenderRefused as error:
            raise NotifyError(f"the server refused email_from with {error.smtp_code}") from None
        except smtplib.SMTPDataError as error:
            raise NotifyError(_cause(error), "alert") from None
        except OSError as error:
            raise NotifyError(_cause(error), "recipient") from None
        except (ValueError, LookupError, AttributeError, MessageError):  # as the parser of headers fails
            raise NotifyError("its address, or email_from, is not an email address", "recipient") from None
        with suppress(OSError):  # the server has the alert, so a failure now must not repeat it
            server.quit()


def _smtp(settings: Notify) -> smtplib.SMTP:
    address = str(settings.smtp_host), settings.smtp_port
    if settings.smtp_security == "tls":
        return smtplib.SMTP_SSL(*address, timeout=TIMEOUT_SECONDS, context=ssl.create_default_context())
    return smtplib.SMTP(*address, timeout=TIMEOUT_SECONDS)
