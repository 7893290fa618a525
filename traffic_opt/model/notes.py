"""What the stages of a run remark on."""

from typing import Any, Self

from pydantic_core import CoreSchema, core_schema

_WARNING = "Warning"


class Note(str):
    """A sentence that is shown with a result. It is text, since programs have always read notes as text."""

    is_warning: bool = False
    """Something went wrong, so a person should look: the result is not approved automatically."""

    @classmethod
    def warning(cls, message: str) -> Self:
        """A note that a person should look at."""
        return cls.of(f"{_WARNING}: {message}", is_warning=True)

    @classmethod
    def of(cls, text: str, *, is_warning: bool | None = None) -> Self:
        """Plugins of API 1.0 give plain text, and mark a warning by its first word."""
        if is_warning is None:
            is_warning = text.is_warning if isinstance(text, Note) else text.startswith(_WARNING)
        note = cls(text)
        note.is_warning = is_warning
        return note

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> CoreSchema:
        return core_schema.no_info_wrap_validator_function(
            lambda given, as_text: given if isinstance(given, Note) else cls.of(as_text(given)),
            core_schema.str_schema(),
            serialization=core_schema.plain_serializer_function_ser_schema(
                str, return_schema=core_schema.str_schema()
            ),
        )
