"""Priority classes as traffic systems spell them."""

import re


def parse_priority(cell: str | float) -> int:
    """2, P2, Class 2 and Priority 02 are all class 2."""
    found = re.fullmatch(r"(?:p|class|priority)?[ -]?0*([1-9][0-9]?)(?:\.0+)?", str(cell).strip().lower())
    if not found:
        raise ValueError("is not a priority class from 1 to 99, such as 2 or P2")
    return int(found[1])
