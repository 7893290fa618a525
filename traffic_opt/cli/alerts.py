"""`traffic-opt test-alert`."""

import typer

from traffic_opt.cli.options import AsJson
from traffic_opt.cli.users import HERE, ServedSite, open_site

SUBJECT = "traffic-opt: test alert"


def register(app: typer.Typer) -> None:
    app.command("test-alert")(send_test_alert)


def send_test_alert(as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Send a test alert to the webhook and to each email address, and say how each went."""
    from traffic_opt.base.errors import InputError
    from traffic_opt.cli.render.terminal import Screen, print_json
    from traffic_opt.service import notify
    from traffic_opt.store.base import now

    settings = open_site(site)
    if not (recipients := notify.recipients(settings)):
        cause = "there is nowhere to send an alert. Set webhook, or smtp_host and email_to."
        raise InputError(settings.file, "service.notify", cause)
    facts = notify.facts_of(settings, "test", now(), "This is a test. Nothing has failed.")
    results = []
    for recipient in recipients:
        cause = ""
        try:
            notify.announce(recipient.site, SUBJECT, facts)
        except notify.NotifyError as error:
            cause = str(error)
        results.append({"way": recipient.way, "recipient": recipient.name, "sent": not cause, "cause": cause})
        if cause and not as_json:
            Screen().line(f"The alert did not reach {recipient.name}: {cause}.", "red")
        elif not as_json:
            Screen().line(f"The alert was sent to {recipient.name}.")
    if as_json:
        print_json(results)
    if not all(one["sent"] for one in results):
        raise typer.Exit(1)
