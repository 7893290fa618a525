"""Finding TIP messages among the files of a folder."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from pydantic import ValidationError

from traffic_opt.api import InputError, Site, read_file, unicode_encoding
from traffic_opt.tables import parse_json
from traffic_opt_adapters.tip.messages import Message, Order

_ANSWER_KEYS = {"transactionHeader", "referenceIds", "comments"}
_ORDER_KEYS = {"salesElements", "orderBookedDate"}


def read_messages(files: Iterable[Path], site: Site) -> list[Message]:
    """Oldest first. Within one second, an answer follows the requests, and a change follows the New."""
    messages = [message for file in files for message in _read(file, site)]
    return sorted(
        messages, key=lambda one: (one.sent, not isinstance(one, Order), one.type != "New", one.version)
    )


def _read(file: Path, site: Site) -> Iterator[Message]:
    data = read_file(file)
    text = data.decode(unicode_encoding(data), "replace").lower()
    if '"tipversion"' not in text and '"transactionheader"' not in text:
        return
    document = parse_json(data, file, site)
    for message in document if isinstance(document, list) else [document]:
        try:
            yield _message(message, file)
        except ValidationError as error:
            if not isinstance(message, dict) or not _is_other_business(message):
                raise InputError.from_validation(file, error) from None


def _is_other_business(fields: dict[str, object]) -> bool:
    """An offer, an invoice or the like: neither an order nor a bare answer."""
    return "transactionHeader" in fields and not (
        fields.keys() <= _ANSWER_KEYS or (fields.keys() & _ORDER_KEYS and "referenceIds" in fields)
    )


def _message(fields: object, file: Path) -> Message:
    if not isinstance(fields, dict):
        raise InputError(file, None, "a TIP message is an object with a transactionHeader")
    message = Message.model_validate(fields | {"file": file.name, "otherBusiness": False})
    if message.names_other_business:
        return message.model_copy(update={"other_business": True})
    if message.type not in ("New", "Change"):
        return message
    is_order = fields.keys() & _ORDER_KEYS and "expirationDate" not in fields  # which only a proposal has
    if is_order and (message.numbers or message.original_id):
        return Order.model_validate(fields | {"file": file.name, "otherBusiness": False})
    return message.model_copy(update={"other_business": True})
