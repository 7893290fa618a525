"""The guards, on the application in this process. Addresses are from the range kept for examples."""

import re

import pytest
from fastapi.testclient import TestClient

from traffic_opt import accounts
from traffic_opt.accounts import tokens
from traffic_opt.service.review.actions import Reviews
from traffic_opt.settings.site import Site
from traffic_opt.web.access import Approver, local_path
from traffic_opt.web.app import create_app

PASSWORD, PROXY = "invented words", "192.0.2.9"
HEALTH = {"ok": False, "last_tick": None, "jobs": 0, "problems": ["D:/inbox cannot be read"]}


@pytest.fixture
def site(tmp_path):
    service = {
        "trusted_proxy_header": "X-User",
        "trusted_proxies": ["192.0.2.8/30"],
        "public_url": "https://traffic.example",
    }
    site = Site(folder=tmp_path, service=service)
    for role in accounts.ROLES:
        accounts.add_user(site, role, PASSWORD, role)
    return site


def browser(site, address="127.0.0.1"):
    """Each is a newly started application."""
    app = create_app(site, Reviews(site), lambda: HEALTH)

    @app.api_route("/probe", methods=["GET", "POST"], include_in_schema=False)
    def probe(user: Approver):
        return {"name": user.name, "csrf": user.csrf}

    return TestClient(app, "http://localhost", follow_redirects=False, client=(address, 1))


def sign_in(client, name="approver", password=PASSWORD, headers=None):
    csrf = re.search(r'name="csrf" value="(\w+)"', client.get("/sign-in").text)[1]
    return client.post("/sign-in", data={"name": name, "password": password, "csrf": csrf}, headers=headers)


def bearer(site, name):
    return {"Authorization": f"Bearer {tokens.add_token(site, name).secret}"}


def test_signing_in_and_out(site):
    client = browser(site)
    assert client.get("/probe").headers["location"] == "/sign-in"
    cookie = sign_in(client).headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie and "Secure" not in cookie
    kept = dict(client.cookies)
    client.post("/sign-out", data={"csrf": client.get("/probe").json()["csrf"]})
    client.cookies.update(kept)
    assert client.get("/probe").status_code == 303
    assert "Secure" in sign_in(client, headers={"X-Forwarded-Proto": "https"}).headers["set-cookie"]


def test_a_form_needs_its_own_token_and_our_own_origin(site):
    client, other = browser(site), browser(site)
    assert sign_in(client, headers={"Origin": "http://localhost:81"}).status_code == 403
    assert (
        client.post("/sign-in", data={"name": "admin", "password": PASSWORD, "csrf": "é"}).status_code == 403
    )
    sign_in(client), sign_in(other)
    ours, theirs = ({"csrf": one.get("/probe").json()["csrf"]} for one in (client, other))
    assert client.post("/probe", data=ours, headers={"Origin": "http://localhost"}).status_code == 200
    assert client.post("/probe", data=ours, headers={"Sec-Fetch-Site": "same-site"}).status_code == 403
    assert client.post("/probe", data=theirs).status_code == 403
    assert client.post("/probe").status_code == 403
    assert client.post("/api/proposals/1/rollback").status_code == 403


def test_the_limit_on_attempts_outlives_a_restart_and_a_forwarded_address(site):
    client = browser(site)
    assert [sign_in(client, password="wrong").status_code for _ in range(5)] == [401] * 5
    assert sign_in(browser(site), headers={"X-Forwarded-For": "192.0.2.77"}).status_code == 429
    proxy = browser(site, PROXY)
    assert sign_in(proxy, headers={"X-Forwarded-For": "192.0.2.77, 127.0.0.1"}).status_code == 429
    assert sign_in(proxy, headers={"X-Forwarded-For": "192.0.2.77"}).status_code == 303


def test_the_header_is_believed_only_from_the_proxy(site):
    named = {"X-User": "Approver"}
    assert browser(site).get("/api/me", headers=named | {"X-Forwarded-For": PROXY}).status_code == 401
    proxy = browser(site, f"::ffff:{PROXY}")
    user = proxy.get("/probe", headers=named).json()
    assert user["name"] == "approver"
    assert proxy.post("/probe", headers=named).status_code == 403
    assert proxy.post("/probe", headers=named, data={"csrf": user["csrf"]}).status_code == 200
    assert proxy.get("/probe", headers=[("X-User", "admin"), ("X-User", "viewer")]).status_code == 403
    stranger = proxy.get("/probe", headers={"X-User": "<b>new"})
    assert stranger.status_code == 403 and "&lt;b&gt;new is not a user" in stranger.text


def test_every_route_of_the_api_asks_for_its_role(site):
    client, viewer, approver = browser(site), bearer(site, "viewer"), bearer(site, "approver")
    paths = client.get("/openapi.json").json()["paths"]
    routes = [
        (verb, re.sub("{.*?}", "1", path)) for path in paths if path != "/healthz" for verb in paths[path]
    ]
    assert len(routes) > 20
    for verb, path in routes:
        assert client.request(verb, path).status_code == 401, path
        if path.startswith(("/api/users", "/api/tokens")):
            assert client.request(verb, path, headers=approver).status_code == 403, path
        elif verb != "get":
            assert client.request(verb, path, headers=viewer).status_code == 403, path


def test_an_admin_manages_users_and_tokens(site):
    client = browser(site)
    client.headers.update(bearer(site, "admin"))
    assert client.post("/api/users", json={"name": "west/reviews", "role": "viewer"}).status_code == 201
    assert client.put("/api/users/west/reviews/role", json={"role": "approver"}).json()["role"] == "approver"
    assert client.put("/api/users/west/reviews/password", json={"password": "short"}).status_code == 422
    token = client.post("/api/tokens", json={"user": "west/reviews"}).json()
    theirs = {"Authorization": f"Bearer {token['secret']}"}
    assert client.get("/api/me", headers=theirs).json() == {"name": "west/reviews", "role": "approver"}
    listed = client.get("/api/tokens").text
    assert token["id"] in listed and token["secret"] not in listed
    client.delete(f"/api/tokens/{token['id']}")
    assert client.get("/api/me", headers=theirs).status_code == 401
    client.delete("/api/users/west/reviews")
    assert len(client.get("/api/users").json()) == 3


def test_what_every_request_must_pass(site):
    client = browser(site)
    hosts = {"Traffic.Example": 200, "[::1]:8750": 200, "other.example": 400, "localhost.example": 400}
    assert {host: client.get("/sign-in", headers={"Host": host}).status_code for host in hosts} == hosts
    assert client.post("/sign-in", content=b"x" * (2**20 + 1)).status_code == 413
    health = client.get("/healthz")
    assert (health.status_code, health.json()["problems"]) == (503, 1)
    assert "default-src 'none'" in health.headers["content-security-policy"]
    assert client.get("/api/health", headers=bearer(site, "viewer")).json() == HEALTH
    assert client.get("/docs").status_code == 404


def test_signing_in_leads_only_to_our_own_pages():
    assert local_path("/proposals/1?deal=A") == "/proposals/1?deal=A"
    elsewhere = ("//other.example", "/\\other.example", "/\t/other.example", "https://other.example", "")
    assert {local_path(one) for one in elsewhere} == {"/"}
