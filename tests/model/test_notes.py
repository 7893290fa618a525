import json
import pickle

import pytest

from tests.builders import brk, log, optimized, plugin, spot
from traffic_opt.api import Note
from traffic_opt.report import summarize
from traffic_opt.service import proposal_store


@pytest.mark.parametrize(
    ("given", "warns"),
    [
        (Note.warning("the feed is old."), True),
        (Note("Warning labels were left in place."), False),
        ("Warning: a plugin of API 1.0 says this.", True),
        ("A plain remark.", False),
    ],
)
def test_a_notes_kind_survives_a_worker_and_the_database_and_json_has_its_text(given, warns):
    def assign_breaks(budget):
        budget.notes.append(given)

    proposal = optimized(
        log(brk("09:00", spot("a"))), {"remarks": plugin(assign_breaks=assign_breaks)}, work=10
    )
    proposal_store.decode.cache_clear()
    for kept in (
        pickle.loads(pickle.dumps(proposal)),
        proposal_store.decode(*proposal_store.encode(proposal)),
    ):
        assert [(note, note.is_warning) for note in kept.notes] == [(given, warns)]
    assert json.loads(json.dumps(summarize(proposal).as_dict()))["notes"] == [given]
