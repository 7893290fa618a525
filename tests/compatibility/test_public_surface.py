import pytest

from tests.compatibility import surface
from tests.compatibility.asking import RELEASES, keys_printed, opened


@pytest.mark.parametrize("release", sorted(RELEASES.glob("*/")), ids=lambda path: path.name)
def test_every_name_argument_flag_key_route_and_setting_of_a_release_is_kept(release, tmp_path):
    released = set((release / "surface.txt").read_text().splitlines())
    current = surface.declared() | keys_printed(opened(release, tmp_path / "site"))
    assert surface.broken_promises(released, current) == []


def test_a_lost_name_and_a_new_demand_are_breaks_but_an_addition_is_not():
    released = {"python f", "python f takes a at 0", "python f requires a", "python g"}
    current = {"python f", "python f takes a at 0", "python f requires b", "python h", "python h requires c"}
    assert surface.broken_promises(released, current) == ["python f requires b", "python g"]
