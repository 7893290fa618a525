import pytest

from tests.builders import plugins
from traffic_opt import pipeline
from traffic_opt.api import Source


@pytest.fixture
def ordered(tmp_path):
    def read(the_log, columns, *rows):
        """Each row is a code, and the cells of these columns."""
        lines = [f"Harbor,30,{row[0]},H{row[0]}{row[1:]}" for row in rows]
        header = f"advertiser,length,code,house_number,{columns}"
        (tmp_path / "copy.csv").write_text("\n".join([header, *lines]))
        return pipeline.with_orders(the_log, Source(tmp_path / "log.xml", b""), plugins())

    return read
