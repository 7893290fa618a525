from tests.service.evening import Evening


def test_a_saving_gives_way_to_a_spot_that_must_air(tmp_path):
    evening = Evening(tmp_path, max_moves=1)
    assert evening.when("A1") == "21:10"
    assert evening.do("lose_breaks", ["20:10"]).unplaced == 0
    assert evening.when("A1") == "18:10"
    evening.do("restore_break", "20:10")
    assert (evening.when("A1"), evening.when("D1")) == ("21:10", "20:10")


def test_restoring_gives_back_locks_and_refusals(tmp_path):
    evening = Evening(tmp_path)
    evening.do("refuse_trade", 1)
    evening.do("lock", "D1")
    decided = evening.proposal.holds.decisions
    for lost in ("18:10", "20:10"):
        assert evening.do("lose_breaks", [lost]).unplaced == 0
        evening.do("restore_break", lost)
    assert evening.proposal.holds.decisions == decided and not evening.proposal.moves


def test_a_lost_break_is_followed_to_a_much_later_time(tmp_path):
    evening = Evening(tmp_path)
    evening.do("lose_breaks", ["20:10"])
    evening.export({"20:10": "", "20:35": "D1 P2"})
    assert evening.when("D1") not in ("20:35", None) and not evening.warnings


def test_a_lost_break_that_cannot_be_found_is_named(tmp_path):
    evening = Evening(tmp_path)
    evening.do("lose_breaks", ["20:10"])
    evening.export({"20:10": "", "20:35": "D1 B2"})
    assert "the lost break at 20:10:00 was not found" in evening.warnings
