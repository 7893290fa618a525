"""Makes one finding of a cause that hits many spots, so that it does not bury the others."""

from collections.abc import Callable, Hashable, Sequence

from traffic_opt.base.text import count
from traffic_opt.model import Finding

MOST_IDENTICAL = 9
MOST_OF_A_RULE = 49
EXAMPLES = 3


def _as_one(findings: Sequence[Finding]) -> Finding:
    first, cases = findings[0], sum(finding.cases for finding in findings)
    items = tuple(dict.fromkeys(item for finding in findings for item in finding.items))
    messages = list(dict.fromkeys(finding.message for finding in findings))
    if len(messages) == 1:
        message = f"{count(len(items), 'spot') if items else count(cases, 'time')}: {first.message}"
    else:
        size = f"{count(cases, first.kind)} of this rule hit {count(len(items), 'spot')}"
        message = f"{size}. For example: {' '.join(messages[:EXAMPLES])}"
    return first.replace(message=message, items=items, cases=cases)


def _merged(findings: Sequence[Finding], cause: Callable[[Finding], Hashable], most: int) -> list[Finding]:
    alike: dict[Hashable, list[int]] = {}
    for number, finding in enumerate(findings):
        alike.setdefault(cause(finding), []).append(number)
    kept = dict(enumerate(findings))
    for numbers in alike.values():
        if len(numbers) > most:
            kept[numbers[0]] = _as_one([kept.pop(number) for number in numbers])
    return [kept[number] for number in sorted(kept)]


def _words(finding: Finding) -> Hashable:
    return finding.kind, finding.rule, finding.remedy, finding.message


def _rule(finding: Finding) -> Hashable:
    """Different words are merged only where each survives, as the reason that its spots are frozen."""
    freezes = finding.items and finding.kind != "warning"
    return (finding.kind, finding.rule, finding.remedy) if freezes else _words(finding)


def merge_findings(findings: Sequence[Finding]) -> list[Finding]:
    """Each merged finding stands where the first of its cases did."""
    return _merged(_merged(findings, _words, MOST_IDENTICAL), _rule, MOST_OF_A_RULE)
