"""How an invented day aired: nearly as it was logged, with the mishaps that any day has."""

from traffic_opt.base.clock import MINUTE, SECOND, UNIT
from traffic_opt.demo.network import Network
from traffic_opt.model import Log
from traffic_opt.model.as_run import AsRun, aired_as_written


def as_aired(network: Network, log: Log) -> AsRun:
    """Two spots are preempted and one is lost. Others are clipped, late, miscued or aired twice."""
    written = aired_as_written(log)
    airings = list(written.airings)
    # Not at the day's very end, from which a late spot would run into the next day.
    thirties = [at for at, one in enumerate(airings[:-100]) if one.spot.length == UNIT and one.spot.deal]
    network.random("playout", log.day.date).shuffle(thirties)
    # Of seven advertisers, or a spot that aired twice could pass for the one that was lost.
    chosen = list({airings[at].spot.advertiser: at for at in thirties}.values())[:7]
    *preempted, lost, clipped, late, miscued, doubled = chosen
    for at in preempted:
        airings[at] = airings[at].replace(aired=False, status="Preempted")
    airings[clipped] = airings[clipped].replace(aired_length=18 * SECOND)
    airings[late] = airings[late].replace(start=airings[late].start + 47 * MINUTE)
    spot = airings[miscued].spot
    airings[miscued] = airings[miscued].replace(spot=spot.replace(copy_code=f"{spot.copy_code[:-2]}XH"))
    airings.append(airings[doubled].replace(start=airings[doubled].start + 9 * MINUTE))
    del airings[lost]
    return written.replace(airings=sorted(airings, key=lambda one: one.start))
