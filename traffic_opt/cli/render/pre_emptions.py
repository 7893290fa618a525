"""The list of pre-empted spots."""

from collections.abc import Sequence

from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.stewardship.follow_up import CAUSES, PreEmption


def show_pre_emptions(found: Sequence[PreEmption], as_json: bool) -> None:
    if as_json:
        print_json({"pre_emptions": [one.model_dump(mode="json") for one in found]})
    elif not found:
        Screen().line("No pre-empted spot is waiting to air.")
    else:
        rows = [
            (
                one.spot,
                one.advertiser or one.deal or "",
                f"{one.seconds:g}",
                f"{CAUSES[one.cause]}, {one.lost_on} {(one.lost_at or '')[:-3]}".strip(),
                one.state,
                one.detail,
            )
            for one in found
        ]
        Screen().table(
            "Pre-emptions", ("Spot", "Advertiser", "Seconds", "Lost", "State", "Detail"), rows, [2]
        )
