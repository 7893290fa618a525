import pytest

from tests.builders import brk, log, spot
from traffic_opt.checker import judge
from traffic_opt.model.constraints import Constraint, Restriction


@pytest.mark.parametrize("base", [Constraint, Restriction])
def test_a_kind_that_the_checker_does_not_know_is_refused(base):
    class Novel(base):
        pass

    with pytest.raises(TypeError, match="Novel"):
        judge(log(brk("09:00", spot("a"))), [Novel(says="Something new")])
