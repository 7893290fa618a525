from tests.builders import brk, log, plugins, spot
from traffic_opt.api import Deal
from traffic_opt.optimizer.explain.bin_reasons import blocked
from traffic_opt.optimizer.precheck import Precheck


def flat(name, **fields):
    return spot(name, deal="flat", rate=1500, **fields)


def reason(waiting, *held):
    """For a spot that a search has left in the bin, though the break has time for it."""
    day = log(brk("20:00", *held, length=600), bin=[waiting], deals=[Deal(id="flat", guaranteed=False)])
    precheck = Precheck.of(day, plugins(plugins={"category_limit": {"limit": 9}}))
    return blocked(precheck.verdict, precheck.constraints, {})[waiting.id]


def test_no_rule_is_blamed_where_reordering_the_break_would_make_room():
    said = reason(flat("opener", positions={1}), flat("either", positions={1, -1}), flat("a"), flat("b"))
    assert said == "The break at 20:00:00 has room, where it would add $1,500; this run did not place it."


def test_positions_that_cannot_all_be_kept_are_blamed():
    said = reason(
        flat("third", positions={1, -1}), flat("one", positions={1}), flat("a"), flat("two", positions={-1})
    )
    assert said.startswith('Its one break would break the rule "Sold for position last or 1";')


def test_a_rule_on_neighbours_is_blamed_only_for_the_orders_that_were_tried():
    colas = [flat(name, category="cola", no_rival_adjacent=True) for name in "xyz"]
    assert "unless rearranged" in reason(colas[0], colas[1], flat("a"), colas[2])
    assert "has room" in reason(colas[0], colas[1], flat("a"), colas[2], flat("b"))
