import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from tests.shortcuts import REAL_HASHER
from traffic_opt import accounts, store
from traffic_opt.accounts import Account, AccountError, attempts, passwords, sessions, tokens
from traffic_opt.settings.site import Site
from traffic_opt.store.base import Base, now

PASSWORD, DESK, OTHER_DESK = "invented café words", "192.0.2.1", "192.0.2.2"


@pytest.fixture
def site(tmp_path, database):
    site = Site(folder=tmp_path, database=database)
    accounts.add_user(site, "Traffic", PASSWORD, "approver")
    return site


def later(monkeypatch, module, **time):
    monkeypatch.setattr(module, "now", lambda: now() + dt.timedelta(**time))


def guess(site, name="traffic", address=DESK):
    with pytest.raises(AccountError) as error:
        sessions.start(site, name, "a wrong guess", address)
    return error.type


def test_passwords_get_argon2id_at_full_cost(monkeypatch):
    monkeypatch.setattr(passwords, "HASHER", REAL_HASHER)
    assert passwords.hash_password(PASSWORD).startswith("$argon2id$v=19$m=65536,t=3")


def test_no_secret_is_stored(site):
    kept = [
        PASSWORD,
        sessions.start(site, "traffic", PASSWORD, DESK),
        tokens.add_token(site, "traffic").secret,
    ]
    guess(site, name=PASSWORD)
    with store.reading(site) as session:
        everything = str([session.execute(select(table)).all() for table in Base.metadata.sorted_tables])
    assert "$argon2id$" in everything and "token added" in everything
    assert not [secret for secret in kept if secret in everything]


def test_a_session_ends_with_time_a_new_password_or_its_user(site, monkeypatch):
    secret = sessions.start(site, " TRAFFIC", "invented cafe\u0301 words", DESK)
    assert sessions.holder(site, secret) == Account("traffic", "approver")
    with monkeypatch.context() as patch:
        later(patch, sessions, hours=12)
        assert sessions.holder(site, secret) is None
    accounts.set_password(site, "traffic", "other invented words")
    assert sessions.holder(site, secret) is None
    secret, token = (
        sessions.start(site, "traffic", "other invented words", DESK),
        tokens.add_token(site, "traffic"),
    )
    accounts.remove_user(site, "traffic")
    accounts.add_user(site, "traffic", None, "admin")
    assert sessions.holder(site, secret) is None and tokens.holder(site, token.secret) is None
    with pytest.raises(AccountError, match="wrong"):
        sessions.start(site, "traffic", "", DESK)


def test_guesses_made_at_once_are_limited_until_the_window_passes(site, monkeypatch):
    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(lambda _: guess(site), range(8)))
    assert answers.count(attempts.TooManyAttempts) == 3
    with pytest.raises(attempts.TooManyAttempts, match="15 min"):
        sessions.start(site, "traffic", PASSWORD, DESK)
    assert sessions.start(site, "traffic", PASSWORD, OTHER_DESK)
    assert guess(site) is attempts.TooManyAttempts
    later(monkeypatch, attempts, minutes=15)
    assert sessions.start(site, "traffic", PASSWORD, DESK)


def test_guesses_are_limited_across_names_and_across_addresses(site, monkeypatch):
    monkeypatch.setattr(attempts, "PER_NAME", 2)
    monkeypatch.setattr(attempts, "PER_ADDRESS", 2)
    limited = [AccountError, AccountError, attempts.TooManyAttempts]
    assert [guess(site, name) for name in ("a", "b\0", "c")] == limited
    assert [guess(site, address=f"192.0.2.{host}") for host in (7, 8, 9)] == limited
    accounts.set_password(site, "traffic", PASSWORD)
    assert sessions.start(site, "traffic", PASSWORD, OTHER_DESK)


def test_a_token_never_outranks_its_user_and_expires(site, monkeypatch):
    full, reader = tokens.add_token(site, "traffic"), tokens.add_token(site, "traffic", role="viewer", days=1)
    assert [tokens.holder(site, one.secret).role for one in (full, reader)] == ["approver", "viewer"]
    with pytest.raises(AccountError, match="higher role"):
        tokens.add_token(site, "traffic", role="admin")
    accounts.set_role(site, "traffic", "viewer")
    later(monkeypatch, tokens, days=1)
    assert tokens.holder(site, full.secret).role == "viewer" and tokens.holder(site, reader.secret) is None


def test_bad_users_are_refused_and_the_last_admin_stays(site):
    for name, password, role, why in [
        ("TRAFFIC", PASSWORD, "viewer", "already"),
        ("new", "short", "viewer", "from 8"),
        ("two\nlines", PASSWORD, "viewer", "printable"),
        ("new", PASSWORD, "boss", "not a role"),
    ]:
        with pytest.raises(AccountError, match=why):
            accounts.add_user(site, name, password, role)
    accounts.set_role(site, "traffic", "admin")
    with pytest.raises(AccountError, match="only admin"):
        accounts.remove_user(site, "traffic")
    with pytest.raises(AccountError, match="only admin"):
        accounts.set_role(site, "traffic", "viewer")
    assert accounts.list_users(site) == [Account("traffic", "admin")]
