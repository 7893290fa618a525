import pytest

from tests.service.alert_servers import SECRET, Mail, Webhook, serving


@pytest.fixture
def webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield from serving(Webhook)


@pytest.fixture
def mail(monkeypatch):
    monkeypatch.setenv("TRAFFIC_OPT_SMTP_PASSWORD", SECRET)
    yield from serving(Mail)


@pytest.fixture
def both_ways(webhook, mail):
    """The `[service.notify]` table for the two servers."""
    return {
        "webhook": f"http://me:{SECRET}@127.0.0.1:{webhook.server_address[1]}/{SECRET}",
        "smtp_host": "127.0.0.1",
        "smtp_port": mail.server_address[1],
        "smtp_security": "none",
        "smtp_user": "traffic",
        "email_to": ["reviews@example.com"],
    }
