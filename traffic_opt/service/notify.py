"""Announcements by webhook and email."""

import base64
import html
import http.client
import json
import os
import smtplib
import ssl
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Mapping
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from typing import Any

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.settings.service import Notify
from traffic_opt.settings.site import Site

TIMEOUT_SECONDS = 10
LONGEST_SUBJECT = 200


class NotifyError(TrafficOptError):
    """An announcement was not sent. The message holds no password, and no webhook's address."""


def announce(site: Site, subject: str, facts: Mapping[str, Any]) -> None:
    """Send by every way that the site has set up. One that fails does not hold back the other."""
    settings, faults = site.service.notify, []
    for way, wanted, send in (("webhook", settings.webhook, _post), ("email", settings.smtp_host, _mail)):
        if wanted:
            try:
                send(settings, subject, facts)
            except (OSError, ValueError, http.client.HTTPException, NotifyError) as error:
                faults.append(f"the {way} was not sent: {_cause(error)}")
    if faults:
        raise NotifyError("; ".join(faults))


def _cause(error: BaseException) -> str:
    """A library's own message may quote the address or the password, so it is never passed on."""
    if isinstance(error, NotifyError):
        return str(error)
    if isinstance(error, urllib.error.HTTPError):
        return f"the server answered {error.code}"
    if isinstance(error, smtplib.SMTPResponseException):
        return f"the server answered {error.smtp_code}"
    if isinstance(error, urllib.error.URLError) and isinstance(error.reason, OSError):
        error = error.reason
    return (isinstance(error, OSError) and error.strerror) or type(error).__name__


def _one_line(text: object) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in str(text)).split())


def _body(subject: str, facts: Mapping[str, Any]) -> str:
    lines = [f"{_one_line(key)}: {_one_line(fact)}" for key, fact in facts.items() if fact not in (None, "")]
    return "\n".join([_one_line(subject), "", *lines])


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would turn the POST into a GET, and lose the announcement without an error."""

    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        return None


def _post(settings: Notify, subject: str, facts: Mapping[str, Any]) -> None:
    # Chat services show `text`, and read <...> in it as a link or a mention.
    text = html.escape(_body(subject, facts), quote=False)
    data = json.dumps({"subject": subject, "facts": dict(facts), "text": text}, default=str).encode()
    headers = {"Content-Type": "application/json", "User-Agent": "traffic-opt"}
    parts = urllib.parse.urlsplit(str(settings.webhook))
    account, _, host = parts.netloc.rpartition("@")
    if account:
        headers["Authorization"] = (
            f"Basic {base64.b64encode(urllib.parse.unquote_to_bytes(account)).decode()}"
        )
    request = urllib.request.Request(parts._replace(netloc=host).geturl(), data, headers)
    urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT_SECONDS).close()


def _message(settings: Notify, subject: str, facts: Mapping[str, Any]) -> EmailMessage:
    message = EmailMessage()
    # The email library decodes =?...?= in a header, which could bring a line break back.
    message["Subject"] = _one_line(subject)[:LONGEST_SUBJECT].replace("=?", "= ?")
    message["From"], message["To"] = settings.email_from, ", ".join(settings.email_to)
    message["Date"], message["Message-ID"] = formatdate(localtime=True), make_msgid(domain="traffic-opt")
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(_body(subject, facts), cte="quoted-printable")
    return message


def _mail(settings: Notify, subject: str, facts: Mapping[str, Any]) -> None:
    password = os.environ.get(settings.smtp_password_env, "")
    if settings.smtp_user and not password:
        raise NotifyError(f"the environment variable {settings.smtp_password_env} holds no password")
    with _smtp(settings) as server:
        if settings.smtp_security == "starttls":
            server.starttls(context=ssl.create_default_context())
        if settings.smtp_user:
            server.login(settings.smtp_user, password)
        if refused := server.send_message(_message(settings, subject, facts)):
            raise NotifyError(f"the server refused {', '.join(refused)}")


def _smtp(settings: Notify) -> smtplib.SMTP:
    address = str(settings.smtp_host), settings.smtp_port
    if settings.smtp_security == "tls":
        return smtplib.SMTP_SSL(*address, timeout=TIMEOUT_SECONDS, context=ssl.create_default_context())
    return smtplib.SMTP(*address, timeout=TIMEOUT_SECONDS)
