"""The invented network's advertisers, and what they have bought."""

import random
from dataclasses import dataclass

from traffic_opt.base.clock import HOUR, SECOND, Ticks
from traffic_opt.model import Deal, Separation, Window


@dataclass(frozen=True)
class Daypart:
    name: str
    first_hour: int
    end_hour: int
    cpm: float

    def holds(self, clock: Ticks) -> bool:
        return self.first_hour * HOUR <= clock < self.end_hour * HOUR

    @property
    def window(self) -> Window:
        return Window(start=self.first_hour % 24 * HOUR, end=self.end_hour % 24 * HOUR)


DAYTIME = Daypart("Daytime", 9, 15, 10)
PRIME = Daypart("Prime", 20, 23, 20)
OVERNIGHT = Daypart("Overnight", 25, 30, 6)
DAYPARTS = (
    Daypart("Morning", 6, 9, 10),
    DAYTIME,
    Daypart("Fringe", 15, 18, 12),
    Daypart("Access", 18, 20, 15),
    PRIME,
    Daypart("Late", 23, 25, 13),
    OVERNIGHT,
)
# A narrow or young demo costs more a thousand.
DEMOS = {
    "P18-49": 1.15,
    "P25-54": 1.0,
    "P18-34": 2.1,
    "F18-49": 1.9,
    "F25-54": 1.7,
    "M18-49": 2.3,
    "P55+": 0.6,
}


@dataclass(frozen=True)
class Brand:
    advertiser: str
    name: str
    category: str
    demo: str
    """Blank for direct response, which has no guarantee."""


_BRANDS = """
Corvane Motors|Corvane Ridgeback|Autos|M18-49
Tessaro Auto|Tessaro Lumen EV|Autos|P25-54
Halbrook Motors|Halbrook Wayfarer|Autos|F25-54
Burger Barge|Burger Barge|Fast food|P18-34
Taco Tornillo|Taco Tornillo|Fast food|P18-34
Cluckwell's|Cluckwell's Chicken|Fast food|P18-49
Olive & Ember|Olive & Ember Grill|Restaurants|P25-54
Pancake Depot|Pancake Depot|Restaurants|P55+
Stonewick Mutual|Stonewick Home & Auto|Insurance|P25-54
Blue Heron Assurance|Blue Heron Direct|Insurance|P18-49
Evermere Life|Evermere Senior Plan|Insurance|P55+
Zephyra Wireless|Zephyra Unlimited|Wireless|P18-49
Pingo Mobile|Pingo Prepaid|Wireless|P18-34
Fairholt Bank|Fairholt Rewards Card|Banking|P25-54
Larkmont Financial|Larkmont Retirement|Banking|P55+
Pembry & Vale|Sudsworth Detergent|Laundry|F25-54
Pembry & Vale|Glintwell Toothpaste|Oral care|P25-54
Pembry & Vale|Snugglewick Diapers|Baby care|F18-49
Orrin Household|Brisko Spray|Cleaners|F25-54
Orrin Household|Linen Lark Softener|Laundry|F18-49
Orrin Household|Thirstmore Towels|Paper goods|F25-54
Goldacre Foods|Honey Hoopla Cereal|Cereal|F25-54
Goldacre Foods|Kettle Hollow Soup|Packaged meals|P55+
Goldacre Foods|Crunchero Chips|Snacks|P18-34
Nibbleton|Nibbleton Bars|Snacks|P18-49
Fizzwick Beverages|Fizzwick Cola|Soft drinks|P18-34
Quenchly|Quenchly Sparkling|Soft drinks|F18-49
Old Trestle Brewing|Old Trestle Lager|Beer|M18-49
Morrow Roasters|Morrow Dark Roast|Coffee|P25-54
Velmora Labs|Clarivex Allergy|Remedies|P25-54
Dunmore Health|Flexoril Joint Cream|Remedies|P55+
Aurelle Paris|Aurelle Night Serum|Beauty|F25-54
Wildfern Beauty|Wildfern Shampoo|Beauty|F18-49
Strop & Anvil|Strop & Anvil Razors|Grooming|M18-49
Hammerlane|Hammerlane Home Centers|Home improvement|P25-54
Marketon Stores|Marketon|Retail|F25-54
Threadlark|Threadlark Outlet|Retail|F18-49
Skylune Air|Skylune Air|Travel|P25-54
Coral Compass Cruises|Coral Compass|Travel|P55+
Ninth Reel Pictures|The Glass Tundra|Movies|P18-34
Pixelforge Play|Starhaul III|Games|M18-49
Waggleton Pet Foods|Waggleton Kibble|Pet care|F25-54
Drowsewell|Drowsewell Mattress|Furniture|
Chop-O-Rama|Chop-O-Rama Slicer|Kitchenware|
Gutter Goblin|Gutter Goblin Guards|Home services|
Brightpath Tax Relief|Brightpath|Legal services|
"""
BRANDS = tuple(Brand(*row.split("|")) for row in _BRANDS.strip().splitlines())

SEPARATIONS = (
    *(
        Separation(by="advertiser", between=(brand.advertiser, brand.advertiser), minutes=minutes)
        for category, minutes in (("Autos", 30), ("Insurance", 20), ("Wireless", 20), ("Fast food", 15))
        for brand in BRANDS
        if brand.category == category
    ),
    Separation(by="advertiser", between=("Zephyra Wireless", "Pingo Mobile"), minutes=10),
    Separation(by="brand", between=("Fizzwick Cola", "Quenchly Sparkling"), minutes=15),
    Separation(by="category", between=("Beer", "Autos"), minutes=5),
)
_POSITIONS = {"first": {1}, "last": {-1}, "first three": {1, 2, 3}}


@dataclass(frozen=True)
class Line:
    """A line of a contract: spots of one length for one brand in one daypart, under a deal of their own."""

    brand: Brand
    contract: str
    number: int
    daypart: Daypart
    length: Ticks
    deal: Deal
    position: str = ""
    barred_programs: tuple[str, ...] = ()
    in_pairs: bool = False
    """Its spots air only as halves of pairs."""

    @property
    def positions(self) -> frozenset[int]:
        return frozenset(_POSITIONS.get(self.position, ()))


def order_book(chance: random.Random) -> tuple[Line, ...]:
    return tuple(line for index, brand in enumerate(BRANDS) for line in _contract(brand, index, chance))


def _contract(brand: Brand, index: int, chance: random.Random) -> list[Line]:
    # Brands take turns to skip dayparts, so that every daypart has buyers in many categories.
    dayparts = [part for turn, part in enumerate(DAYPARTS) if (index + turn) % 3]
    if not brand.demo:
        dayparts = [DAYTIME, OVERNIGHT]
    has_sisters = sum(other.advertiser == brand.advertiser for other in BRANDS) > 1
    purchases = [(part, False) for part in dayparts] + ([(DAYTIME, True)] if has_sisters else [])
    contract, bargain = str(41000 + 37 * index + chance.randrange(37)), chance.uniform(0.92, 1.08)
    lines = []
    for number, (daypart, in_pairs) in enumerate(purchases, 1):
        seconds = chance.choice((15, 30, 30, 30) if brand.demo else (30, 60))
        deal = Deal(
            id=f"{brand.name} {daypart.name}{' pairs' if in_pairs else ''}",
            demo=brand.demo,
            cpm=round(daypart.cpm * DEMOS.get(brand.demo, 0) * bargain, 2),
            guaranteed=bool(brand.demo),
        )
        premium = brand.demo and not in_pairs and chance.random() < 0.12
        position = chance.choice(sorted(_POSITIONS)) if premium else ""
        barred = ("Detention Club",) if brand.category == "Beer" else ()
        length = (15 if in_pairs else seconds) * SECOND
        lines.append(Line(brand, contract, number, daypart, length, deal, position, barred, in_pairs))
    return lines
