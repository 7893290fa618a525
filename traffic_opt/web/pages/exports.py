"""A page's list as a download."""

from collections.abc import Iterable, Sequence
from typing import Literal

from fastapi import Response

from traffic_opt.settings.site import Site
from traffic_opt.stewardship.exports import export
from traffic_opt.web.pages.downloads import XLSX, attachment

Format = Literal["csv", "xlsx"]


def download(
    site: Site, name: str, kind: Format, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> Response:
    data = export(site, f".{kind}", name, header, rows)
    return attachment(f"{name}.{kind}", data, XLSX if kind == "xlsx" else "text/csv")
