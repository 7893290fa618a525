"""What the routes that start planning jobs share: the planner, and a form with files.

Such a route has no `Form` or `File` argument, or FastAPI would read the body before it asks who sent it.
"""

import math
from dataclasses import dataclass, replace
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.datastructures import FormData

from traffic_opt.base.text import printable
from traffic_opt.planning.job_order import JobOrder
from traffic_opt.planning.planner import Planner
from traffic_opt.web.access import Approver

LARGEST_NUMBER = 2**31 - 1


@dataclass(frozen=True)
class JobForm:
    who: str
    files: dict[str, bytes]
    """Those of every file field, by the names that they had on the user's computer."""
    fields: FormData

    def texts(self, name: str) -> list[str]:
        return [value.strip() for value in self.fields.getlist(name) if isinstance(value, str)]

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    def number(self, name: str) -> float | None:
        if not (text := self.text(name)):
            return None
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not 0 <= value <= LARGEST_NUMBER:
            raise HTTPException(422, f"Check “{name}”. It must be a number of 0 or more.")
        return value

    def whole_number(self, name: str) -> int | None:
        if (value := self.number(name)) is not None and not value.is_integer():
            raise HTTPException(422, f"Check “{name}”. It must be a whole number.")
        return None if value is None else int(value)

    def applied_to(self, order: JobOrder) -> JobOrder:
        """With the form's files, and its `remove`, `time_limit`, `seed`, `channel` and `note` if given."""
        given = {"time_limit": self.number("time_limit"), "seed": self.whole_number("seed")}
        order = order.without(*self.texts("remove")).with_files(self.files)
        order = order.with_options(**{name: value for name, value in given.items() if value is not None})
        channel, note = printable(self.text("channel"))[:200], self.text("note")[:200]
        return replace(order, channel=channel or order.channel, note=note or order.note)


async def _job_form(request: Request, user: Approver) -> JobForm:
    fields, files = await request.form(), {}
    for _, upload in fields.multi_items():
        if isinstance(upload, str) or not upload.filename:
            continue
        if upload.filename in files:
            raise HTTPException(422, f"Two files are named {upload.filename:.80}. Send one of them.")
        files[upload.filename] = await upload.read()
        await upload.close()
    return JobForm(user.name, files, fields)


async def _planner(request: Request) -> Planner:
    planner: Planner | None = request.app.state.planner
    if planner is None:
        raise HTTPException(503, "This service runs no planning jobs.")
    return planner


TheJobForm = Annotated[JobForm, Depends(_job_form)]
ThePlanner = Annotated[Planner, Depends(_planner)]
