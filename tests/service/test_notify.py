import base64
import datetime as dt
import json
import traceback

import pytest

from tests.service.alert_servers import SECRET
from traffic_opt.service.notify import NotifyError, announce, recipients
from traffic_opt.settings.site import Site

AWKWARD = "Café <!channel> & Co\r\nBcc: other@example.com\r\n.\r\n=?utf-8?q?=0D=0AX-More:_1?="
MARKUP = "<users/all> [pay](http://example.com) ``` *B&B*"
URL = "https://traffic.example.com/"


@pytest.fixture
def send(both_ways):
    def to(way, subject="Late", facts=(), **changes):
        (recipient,) = [
            one for one in recipients(Site(service={"notify": both_ways | changes})) if one.way == way
        ]
        announce(recipient.site, subject, dict(facts))

    return to


@pytest.fixture
def body(send, webhook):
    def of(shape, text):
        send("webhook", text, {"message": f"{text} Do this.", "url": URL}, webhook_format=shape)
        return json.loads(webhook.got[-1][1])

    return of


def test_names_stay_text_in_both(send, webhook, mail):
    for way in ("webhook", "email"):
        send(way, AWKWARD, {"channel": AWKWARD, "date": dt.date(2026, 10, 13)})
    [(headers, body)] = webhook.got
    posted = json.loads(body)
    assert (posted["subject"], posted["facts"]) == (AWKWARD, {"channel": AWKWARD, "date": "2026-10-13"})
    assert "<" not in posted["text"]
    assert base64.b64decode(headers["Authorization"].split()[1]).decode() == f"me:{SECRET}"
    [(name, message)] = mail.got
    assert (message["Bcc"], message["X-More"], message.get_content_type()) == (None, None, "text/plain")
    assert message["Subject"].startswith("Café <!channel> & Co Bcc: other@example.com")
    assert (name, "date: 2026-10-13" in message.get_content()) == ("reviews", True)


def test_slack_gets_blocks_of_plain_text(body):
    posted = body("slack", MARKUP)
    header, details, link = (block["text"] for block in posted["blocks"])
    assert (set(posted), header["type"], details["type"]) == ({"text", "blocks"}, "plain_text", "plain_text")
    assert posted["text"] == header["text"] == "&lt;users/all&gt; [pay](http://example.com) ``` *B&amp;B*"
    assert link == {"type": "mrkdwn", "text": f"<{URL}|Open traffic-opt>"}
    header, details, _ = (block["text"]["text"] for block in body("slack", "a&" * 5000)["blocks"])
    assert (len(header), len(details) <= 3000, details.endswith(("a", ";"))) == (150, True, True)


def test_teams_gets_an_adaptive_card_with_no_markdown(body):
    posted = body("teams", MARKUP)
    (attachment,) = posted["attachments"]
    card = attachment["content"]
    assert (posted["type"], card["type"]) == ("message", "AdaptiveCard")
    assert attachment["contentType"] == "application/vnd.microsoft.card.adaptive"
    runs = [(run["type"], run["text"]) for block in card["body"] for run in block["inlines"]]
    assert runs == [("TextRun", MARKUP), ("TextRun", f"message: {MARKUP} Do this.")]
    assert card["actions"][0]["url"] == URL


def test_google_chat_gets_only_text_that_mentions_nobody(body):
    ((key, text),) = body("google_chat", MARKUP).items()
    assert (key, "<" in text, text.count("```"), text.endswith(f"```\n{URL}")) == ("text", False, 2, True)


@pytest.mark.parametrize("shape", ["slack", "teams", "google_chat"])
def test_a_long_alert_fits_and_keeps_its_remedy(body, shape):
    posted = json.dumps(body(shape, "📺" * 50_000))
    assert (len(posted) < 28_000, "Do this." in posted) == (True, True)


def test_a_failure_that_teams_calls_a_success_is_one(send, webhook):
    webhook.answer = b"Microsoft Teams endpoint returned HTTP error 429"
    with pytest.raises(NotifyError, match="Teams"):
        send("webhook", webhook_format="teams")


@pytest.mark.parametrize("status", [302, 500])
def test_a_failed_webhook_is_reported_without_its_address(send, webhook, status):
    webhook.status = status
    with pytest.raises(NotifyError, match=f"the server answered {status}") as raised:
        send("webhook")
    assert SECRET not in "".join(traceback.format_exception(raised.value))


def test_a_refused_password_is_not_repeated(send, mail):
    mail.auth = f"535 {SECRET} is wrong".encode()
    with pytest.raises(NotifyError, match=r"^the server answered 535$"):
        send("email")


def test_no_password_goes_to_a_server_without_starttls(send, mail):
    with pytest.raises(NotifyError, match="does not offer STARTTLS"):
        send("email", smtp_security="starttls")
    assert not any(one.upper().startswith("AUTH") for one in mail.commands)


def test_a_missing_password_is_named(send):
    with pytest.raises(NotifyError, match="NOT_SET_ANYWHERE holds no password"):
        send("email", smtp_password_env="NOT_SET_ANYWHERE")


def test_the_test_alert_says_how_each_recipient_fared(tmp_path, command, both_ways, webhook, mail):
    settings = tmp_path / "traffic-opt.toml"
    settings.write_text("")
    assert "nowhere to send" in command("test-alert", "--site", tmp_path)[2]
    table = both_ways | {"email_to": ["left@example.com, Ann <ann@example.com>"]}
    settings.write_text("\n".join(["[service.notify]", *(f"{key} = {one!r}" for key, one in table.items())]))
    assert command("test-alert", "--site", tmp_path)[:2] == (
        1,
        "The alert was sent to the webhook.\n"
        "The alert did not reach left@example.com: the server refused the address with 550.\n"
        "The alert was sent to ann@example.com.\n",
    )
    assert (len(webhook.got), [name for name, _ in mail.got]) == (1, ["ann"])
    mail.refused.clear()
    code, out, _ = command("test-alert", "--site", tmp_path, "--json")
    assert (code, [one["sent"] for one in json.loads(out)]) == (0, [True] * 3)
    assert list(tmp_path.iterdir()) == [settings]
