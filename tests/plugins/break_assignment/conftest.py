import pytest

from traffic_opt.api import Budget
from traffic_opt_plugins.break_assignment.engine import make_ready


@pytest.fixture(autouse=True)
def compiled_search():
    make_ready(Budget())
