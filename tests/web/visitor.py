"""A user of the pages, with no browser."""

from urllib.parse import urljoin

from fastapi.testclient import TestClient
from lxml import html

from tests.service.station import InlineRunner
from traffic_opt.accounts import add_user
from traffic_opt.planning.planner import Planner
from traffic_opt.web.app import create_app

PASSWORD = "an invented pass phrase"


class FinishingPlanner(Planner):
    """Ends each job before it answers, so that a form leads straight to the result."""

    def start(self, order, who):
        number = super().start(order, who)
        self.wait(number)
        return number


class Visitor:
    """Follows links and sends the forms that are on the page, as a browser without scripts would."""

    def __init__(self, station, role="approver"):
        self.planner = FinishingPlanner(station.site, InlineRunner().submit)
        app = create_app(station.site, station.reviews, dict, self.planner)
        self.client = TestClient(app, "http://localhost")
        if role:
            add_user(station.site, role, PASSWORD, role)
            self.open("/").press("Sign in", name=role, password=PASSWORD)

    def _show(self, response):
        self.response, self.page = response, html.fromstring(response.text)
        self.text = " ".join(self.page.find(".//main").text_content().split())
        return self

    def open(self, path, **query):
        return self._show(self.client.get(path, params=query or None))

    def follow(self, label):
        link = self.page.xpath("//a[starts-with(., $label)]/@href", label=label)[0]
        return self.open(urljoin(self.response.url.path, link))

    def press(self, label, files=None, **fields):
        (button,) = self.page.xpath("//button[starts-with(., $label)]", label=label)
        (form,) = self.page.xpath("//form[@id=$id]", id=button.get("form", "")) or button.iterancestors(
            "form"
        )
        action = button.get("formaction", form.action)
        values = {}
        for name, value in form.form_values():
            values.setdefault(name, []).append(value)
        uploads = [("files", named) for named in (files or {}).items()]
        return self._show(self.client.post(action, data=values | fields, files=uploads))

    @property
    def changed(self):
        """The ids of the items in the list of trades."""
        return sorted(self.page.xpath("//article[@class='trade']//@data-item"))

    def rows(self):
        rows = self.page.xpath("//*[@id='list']//tbody/tr")
        return [" ".join(" ".join(row.itertext()).split()) for row in rows]
