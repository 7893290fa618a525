import base64
import datetime as dt
import email
import email.policy
import json
import threading
import traceback
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, TCPServer

import pytest

from traffic_opt.service.notify import NotifyError, announce
from traffic_opt.settings.site import Site

SECRET = "hunter2"
AWKWARD = "Café <!channel> & Co\r\nBcc: other@example.com\r\n.\r\n=?utf-8?q?=0D=0AX-More:_1?="


class Webhook(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.got.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        self.do_GET(self.server.status)

    def do_GET(self, status=200):
        self.send_response(status)
        self.send_header("Location", "/moved")
        self.end_headers()

    def log_message(self, *args):
        pass


class Mail(StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            self.server.commands.append(line.decode().strip())
            verb = line[:4].upper()
            if verb == b"DATA":
                self.wfile.write(b"354 go on\r\n")
                self.server.got.append(b"".join(iter(self.rfile.readline, b".\r\n")))
            answers = {b"EHLO": b"250-mock\r\n250 AUTH PLAIN", b"AUTH": self.server.auth, b"QUIT": b"221 bye"}
            self.wfile.write((b"550 no" if b"<left@" in line else answers.get(verb, b"250 ok")) + b"\r\n")


def serving(handler):
    with TCPServer(("127.0.0.1", 0), handler) as server:
        server.got, server.commands, server.status, server.auth = [], [], 200, b"235 ok"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield from serving(Webhook)


@pytest.fixture
def mail(monkeypatch):
    monkeypatch.setenv("TRAFFIC_OPT_SMTP_PASSWORD", SECRET)
    yield from serving(Mail)


@pytest.fixture
def site(webhook, mail):
    usual = {
        "webhook": f"http://me:{SECRET}@127.0.0.1:{webhook.server_address[1]}/{SECRET}",
        "smtp_host": "127.0.0.1",
        "smtp_port": mail.server_address[1],
        "smtp_security": "none",
        "smtp_user": "traffic",
        "email_to": ["reviews@example.com"],
    }
    return lambda **changes: Site(service={"notify": usual | changes})


def test_names_stay_text_in_both(site, webhook, mail):
    announce(site(), AWKWARD, {"channel": AWKWARD, "date": dt.date(2026, 10, 13)})
    [(headers, body)] = webhook.got
    posted = json.loads(body)
    assert (posted["subject"], posted["facts"]) == (AWKWARD, {"channel": AWKWARD, "date": "2026-10-13"})
    assert "<" not in posted["text"]
    assert base64.b64decode(headers["Authorization"].split()[1]).decode() == f"me:{SECRET}"
    message = email.message_from_bytes(mail.got[0], policy=email.policy.default)
    assert (message["Bcc"], message["X-More"], message.get_content_type()) == (None, None, "text/plain")
    assert message["Subject"].startswith("Café <!channel> & Co Bcc: other@example.com")
    assert "date: 2026-10-13" in message.get_content()
    assert [one.lower() for one in mail.commands if one[:4].lower() == "rcpt"] == [
        "rcpt to:<reviews@example.com>"
    ]


@pytest.mark.parametrize("status", [302, 500])
def test_a_failed_webhook_is_reported_without_its_address_and_the_email_still_goes(
    site, webhook, mail, status
):
    webhook.status = status
    with pytest.raises(NotifyError, match=f"webhook was not sent: the server answered {status}") as raised:
        announce(site(), "Late", {})
    assert SECRET not in "".join(traceback.format_exception(raised.value))
    assert len(mail.got) == 1


def test_a_refused_password_is_not_repeated(site, mail):
    mail.auth = f"535 {SECRET} is wrong".encode()
    with pytest.raises(NotifyError, match=r"^the email was not sent: the server answered 535$"):
        announce(site(), "Late", {})


def test_no_password_goes_to_a_server_without_starttls(site, mail):
    with pytest.raises(NotifyError, match="email was not sent"):
        announce(site(smtp_security="starttls"), "Late", {})
    assert not any(one.upper().startswith("AUTH") for one in mail.commands)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"smtp_password_env": "NOT_SET_ANYWHERE"}, "NOT_SET_ANYWHERE holds no password"),
        ({"email_to": ["reviews@example.com", "left@example.com"]}, "refused left@example.com"),
    ],
)
def test_a_fault_in_the_settings_is_named(site, changes, words):
    with pytest.raises(NotifyError, match=words):
        announce(site(**changes), "Late", {})
