import pytest

from tests.adapters.orders.day import applied, sold
from tests.builders import brk, log


def test_half_a_pair_is_a_fault(tmp_path):
    result = applied(tmp_path, pairs="kind,first,second\npiggyback,A1,gone\n")
    assert (result.links, [(f.kind, f.items) for f in result.findings]) == ((), [("fault", ("A1",))])


@pytest.mark.parametrize(
    ("kind", "breaks", "pairs", "alone"),
    [
        ("Piggy-back", ["abcd", "e"], ["ab", "cd", "yz"], ["e"]),
        ("bookends", ["abc", "de"], ["ac", "de", "yz"], ["b"]),
        ("consecutive", ["a", "b", "c", "", "d"], ["ab", "yz"], ["c", "d"]),
    ],
)
def test_pairs_by_contract_line(tmp_path, kind, breaks, pairs, alone):
    held = [brk(f"1{hour}:00", *(sold(id, "1", "1") for id in ids)) for hour, ids in enumerate(breaks)]
    base = log(*held, bin=[sold(id, "1", "1") for id in "yz"])
    result = applied(tmp_path, base, pairs=f"kind,contract,line\n{kind},1,1\n")
    assert [link.first + link.second for link in result.links] == pairs
    assert [item for finding in result.findings for item in finding.items] == alone
