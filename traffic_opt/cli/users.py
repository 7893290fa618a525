"""`traffic-opt users` and `tokens`. Whoever can write the site's database may use them."""

import getpass
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli.options import AsJson

if TYPE_CHECKING:
    from traffic_opt.accounts import Account
    from traffic_opt.settings.site import Site

ServedSite = Annotated[
    Path,
    typer.Option("--site", metavar="DIR", help="Use the traffic-opt.toml in this folder.", show_default=True),
]
HERE = Path()
Name = Annotated[str, typer.Argument(metavar="NAME", help="Name the user.")]
ROLES = "Choose the role, which is viewer, approver or admin."

users = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Manage who may sign in.")
tokens = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Manage tokens for the JSON API.")


def register(app: typer.Typer) -> None:
    app.add_typer(users, name="users")
    app.add_typer(tokens, name="tokens")


def operator() -> str:
    """For the audit trail. Marked, so that it is not taken for the pages' user of the same name."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError, ImportError):  # an account with no name
        return "command line"


def open_site(folder: Path) -> "Site":
    from traffic_opt.settings.site import load_site

    return load_site(folder)


def _password() -> str:
    """Never an argument, which other users and the shell's history can see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")  # PowerShell may send a byte-order mark


def _tell(result: object, sentence: str, as_json: bool) -> None:
    from pydantic_core import to_jsonable_python

    from traffic_opt.cli.render.terminal import Screen, print_json

    if as_json:
        print_json(to_jsonable_python(result))
    else:
        Screen().line(sentence)


def _tell_role(user: "Account", as_json: bool) -> None:
    _tell(user, f"{user.name} has the role {user.role}.", as_json)


@users.command("add")
def add_user(
    name: Name,
    role: Annotated[str, typer.Option("--role", metavar="ROLE", help=ROLES)] = "viewer",
    no_password: Annotated[
        bool,
        typer.Option(
            "--no-password",
            help="Set no password, for a user who signs in through the proxy or with a token.",
        ),
    ] = False,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    from traffic_opt import accounts
    from traffic_opt.accounts.roles import as_role

    settings, role = open_site(site), as_role(role)
    password = None if no_password else _password()
    _tell_role(accounts.add_user(settings, name, password, role, by=operator()), as_json)


@users.command("list")
def list_users(as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Show the users and their roles."""
    from traffic_opt import accounts
    from traffic_opt.cli.render.terminal import Screen

    found = accounts.list_users(open_site(site))
    if as_json or not found:
        _tell(found, "There is no user yet. `traffic-opt users add NAME --role admin` adds one.", as_json)
    else:
        Screen().table("Users", ("Name", "Role"), [(user.name, user.role) for user in found])


@users.command("passwd")
def set_password(name: Name, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Change a password, and sign its user out everywhere."""
    from traffic_opt import accounts

    user = accounts.set_password(open_site(site), name, _password(), by=operator())
    _tell(user, f"{user.name} has a new password, and is signed out everywhere.", as_json)


@users.command("role")
def set_role(
    name: Name,
    role: Annotated[str, typer.Argument(metavar="ROLE", help=ROLES)],
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Change a user's role."""
    from traffic_opt import accounts

    _tell_role(accounts.set_role(open_site(site), name, role, by=operator()), as_json)


@users.command("remove")
def remove_user(name: Name, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Remove a user, with their sessions and tokens."""
    from traffic_opt import accounts

    user = accounts.remove_user(open_site(site), name, by=operator())
    _tell(user, f"{user.name} is removed.", as_json)


@tokens.command("add")
def add_token(
    name: Name,
    label: Annotated[str, typer.Option(metavar="TEXT", help="Say what the token is for.")] = "",
    role: Annotated[
        str | None,
        typer.Option("--role", metavar="ROLE", help="Give the token a lower role than its user has."),
    ] = None,
    days: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Let the token expire after this many days. By default it never expires."
        ),
    ] = None,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Print a new token that acts as a user. It cannot be shown again."""
    from traffic_opt.accounts.tokens import add_token

    token = add_token(open_site(site), name, label=label, role=role, days=days, by=operator())
    _tell(token, token.secret, as_json)


@tokens.command("list")
def list_tokens(as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Show the tokens, without their secrets."""
    from traffic_opt.accounts.tokens import list_tokens
    from traffic_opt.cli.render.terminal import Screen

    found = list_tokens(open_site(site))
    if as_json or not found:
        _tell(found, "There is no token. `traffic-opt tokens add NAME` makes one.", as_json)
        return
    rows = [
        (one.id, one.user, one.role, f"{one.expires_at:%Y-%m-%d}" if one.expires_at else "never", one.label)
        for one in found
    ]
    Screen().table("API tokens", ("Id", "User", "Role", "Expires", "Label"), rows)


@tokens.command("remove")
def remove_token(
    id: Annotated[str, typer.Argument(metavar="ID", help="Give the token's id from `tokens list`.")],
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Withdraw a token."""
    from traffic_opt.accounts.tokens import remove_token

    token = remove_token(open_site(site), id, by=operator())
    _tell(token, f"{token.user}'s token {token.id} is removed.", as_json)
