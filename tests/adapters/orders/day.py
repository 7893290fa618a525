"""The invented log that fixtures/orders belongs to."""

from tests.builders import brk, filler, fixed, log, spot
from traffic_opt.api import Site, Source
from traffic_opt_adapters.orders import Settings, read_orders

SITE = Site(plugins={"site_rules": {"columns": ["agency", "genre", "sponsor"]}})


def sold(id, contract, line, **fields):
    return spot(id, **{"deal": None, "contract": contract, "line": line} | fields)


def day():
    harbor = {"advertiser": "Harbor Motors"}
    return log(
        brk(
            "20:10",
            sold("A1", "004410", "7", **harbor),
            filler("F1", house_number="C-20417"),
            fixed("ID"),
            program="Quiz",
        ),
        brk(
            "20:40",
            sold("C1", "4502", "1"),
            sold("A2", "004410", "1", **harbor),
            sold("C2", "4502", "1"),
            program="Quiz",
        ),
        brk("25:30", sold("A3", "004410", "7", reference="88120", **harbor), filler("F2"), program="Film"),
        deals=[],
    )


def applied(folder, base=None, *, site=None, settings=None, name="tuesday.xml", **tables):
    for table, text in tables.items():
        (folder / f"{table}.csv").write_text(text, encoding="utf-8")
    return read_orders(base or day(), Source(folder / name, b""), site or SITE, settings or Settings())
