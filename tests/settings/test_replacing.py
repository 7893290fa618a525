import pytest
from pydantic import ValidationError

from traffic_opt.api import HOUR, Site


def test_a_copy_keeps_its_times_and_what_was_left_out():
    site = Site(day_start="05:00", service={"weights_time": "04:00"})
    copy = site.replace(time_zone="America/Denver", service=site.service.replace(workers=3))
    assert (copy.day_start, copy.service.weights_time, copy.service.workers) == (5 * HOUR, 4 * HOUR, 3)
    assert copy.model_fields_set == {"day_start", "service", "time_zone"}


def test_a_copy_is_validated_and_a_file_still_takes_no_number():
    with pytest.raises(ValidationError, match="earlier than"):
        Site().replace(day_start="25:00")
    with pytest.raises(ValidationError, match="is not a time"):
        Site(day_start=6)
