"""The make-goods of a deal whose finish is uncertain. The finish is taken to be normally distributed."""

import math


def chance_short(short: float, error: float) -> float:
    """That it ends under its guarantee, if it is expected to end `short` by so much, give or take `error`."""
    return math.erfc(-short / error / math.sqrt(2)) / 2 if error else float(short > 0)


def expected_shortfall(short: float, error: float) -> float:
    """The mean of the impressions owed at the end, counting a finish above the guarantee as none."""
    if not error:
        return max(short, 0.0)
    density = math.exp(-((short / error) ** 2) / 2) / math.sqrt(2 * math.pi)
    return max(short * chance_short(short, error) + error * density, 0.0)


def odds(short: float, error: float) -> str:
    chance = chance_short(short, error)
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"


def finish_in_words(short: float, error: float, demo: str) -> str:
    """The sentence that staff read wherever a deal's finish is shown."""
    finish = f"{abs(short):,.0f} {demo} impressions {'under' if short > 0 else 'over'} its guarantee"
    if not error:
        return f"It ends {finish}."
    finish += f", give or take {error:,.0f}"
    return f"As the logs stand it ends {finish}, so its chance of a make-good is {odds(short, error)}."
