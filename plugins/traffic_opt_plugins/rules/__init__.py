"""The built-in rules, each a plugin of its own."""

import re
from functools import lru_cache

from traffic_opt.api import name_key

_LEGAL_FORM = re.compile(
    r"(?: (?:and )?(?:inc|incorporated|llc|llp|ltd|limited|co|company|corp|corporation|plc))+$"
)


@lru_cache(maxsize=65536)
def firm_key(name: str) -> str:
    """The same for `Acme`, `ACME, Inc.` and `The Acme Company`."""
    plain = re.sub(r"['’.]", "", name_key(name)).replace("&", " and ")
    words = " ".join(re.findall(r"[^\s,\-]+", plain))
    return _LEGAL_FORM.sub("", words.removeprefix("the ")) or name_key(name)
