from tests.service.evening import Evening


def test_a_locked_spot_keeps_its_break_when_the_promos_there_change(tmp_path):
    evening = Evening(tmp_path)
    evening.do("move", "B1", "21:10")
    evening.do("lock", "A1")
    evening.export({"21:10": "D2 P9"})
    stayed = [spot for spot in ("A1", "B1") if evening.when(spot) == "21:10"]
    assert len(stayed) == 2 and not evening.warnings


def test_a_locked_spot_that_has_to_leave_its_break_is_named(tmp_path):
    evening = Evening(tmp_path)
    evening.do("lock", "A1")
    evening.export({"21:10": ""})
    assert "could not stay where it was locked. It is now locked at 18:10:00" in evening.warnings
