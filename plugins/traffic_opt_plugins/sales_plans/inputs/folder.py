"""The tables that a folder for a plan or a snapshot may hold."""

from pathlib import Path

from traffic_opt.api import Site
from traffic_opt.tables import TableFolder

_MARKET = ("rate-card", "inventory", "conflicts")
_SINGLE = ("request", "shows", "lengths", "weeks", "quarters", "pins", "ranks")
_UNCERTAIN = ("breaks", "clients", "goals", "audiences")
_SNAPSHOT = ("budgets", "request-mix", "deals", "last-year", "thresholds", "show-map")
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


def plan_folder(path: Path, site: Site) -> TableFolder:
    names = (*_MARKET, *_SINGLE, *_UNCERTAIN, *_SNAPSHOT)
    return TableFolder(path, site, names, suffixes=_SUFFIXES, any_workbook=True)
