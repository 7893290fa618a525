from typing import Annotated, Literal

import pytest
from pydantic import BaseModel, Field, ValidationError

from traffic_opt.base.errors import InputError
from traffic_opt.base.validation import cause_of, sentence


class Table(BaseModel):
    most: int = Field(1, ge=1, le=1000)
    column: Annotated[int, Field(gt=0)] | str = 1
    per: Literal["day", "week"] = "day"
    names: tuple[str, ...] = Field(("a",), min_length=1)


def refusal(**given):
    with pytest.raises(ValidationError) as caught:
        Table(**given)
    return caught.value


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"most": 0}, "most: it must be at least 1, not 0"),
        ({"most": 1001}, "most: it must be at most 1,000, not 1001"),
        ({"most": "few"}, "most: it must be a whole number, not 'few'"),
        ({"column": 0}, "column: it must be above 0, not 0"),
        ({"per": []}, "per: it must be 'day' or 'week', not a list"),
        ({"names": [True]}, "names[0]: it must be text, not true"),
        ({"names": []}, "names: it must not be empty"),
    ],
)
def test_a_refusal_is_a_sentence_after_the_file_and_the_key(given, message):
    assert str(InputError.from_validation("a.toml", refusal(**given))) == f"a.toml, {message}"


def test_what_was_typed_into_a_form_is_not_repeated():
    (fault,) = refusal(most="secret").errors()
    assert cause_of(fault, quote=False) == "it must be a whole number"
    assert sentence(fault) == "It must be a whole number."
