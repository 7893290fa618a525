"""What a deal has in one log or on one posted day, and how well that is known."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass

from traffic_opt.base.clock import UNIT
from traffic_opt.model import BIN, Log, name_key
from traffic_opt.model.money import USUAL_ERROR

ChannelDay = tuple[str, dt.date]
"""The `name_key` of a channel, and a broadcast date."""


@dataclass(slots=True)
class Airtime:
    """Units are of 30 seconds."""

    impressions: float = 0
    units: float = 0
    """Those that have a rating or a forecast."""
    unknown_units: float = 0
    """Those that have neither."""
    bin_units: float = 0
    """Those that are booked for the day, and have no break."""
    forecast: float = 0
    """The impressions that are only forecast."""
    error: float = 0
    error_squares: float = 0
    """The standard deviations of the forecast spots' impressions, summed, and their squares summed."""
    make_good_units: float = 0
    make_good_impressions: float = 0
    """The part of the units and the impressions that the log marks as make-goods."""
    make_good_bin_units: float = 0
    """Make-goods that have no break. They are not among the `bin_units`, which were ordered."""


def channel_day(log: Log) -> ChannelDay:
    return name_key(log.channel), log.day.date


def airtime_in(log: Log, *, still_to_run: bool = False) -> dict[str, Airtime]:
    """By deal id, for the guaranteed deals that have spots in the log.

    In a log that is `still_to_run`, an owed spot in the bin will air, on this day or a later one.
    """
    found: dict[str, Airtime] = defaultdict(Airtime)
    for spot in log.spots:
        deal = log.deal_by_id.get(spot.deal or "")
        if not (deal and deal.guaranteed):
            continue
        airtime, units, place = found[deal.id], spot.length / UNIT, log.place_of[spot.id]
        if spot.origin == "make-good" and place != BIN:
            airtime.make_good_units += units
            airtime.make_good_impressions += log.impressions(spot.id, deal.demo) or 0
        if spot.origin == "make-good" and place == BIN:
            airtime.make_good_bin_units += units
        elif place == BIN and spot.origin and still_to_run:
            airtime.unknown_units += units
        elif place == BIN:
            airtime.bin_units += units
        elif (impressions := log.impressions(spot.id, deal.demo)) is None:
            airtime.unknown_units += units
        else:
            sd = log.break_by_id[place].audience_sd.get(deal.demo)
            error = USUAL_ERROR * impressions if sd is None else sd * units
            airtime.units += units
            airtime.impressions += impressions
            airtime.forecast += impressions
            airtime.error += error
            airtime.error_squares += error**2
    return dict(found)
