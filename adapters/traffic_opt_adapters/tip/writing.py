"""What the messages that are written have in common."""

import datetime as dt
import json
import uuid
from typing import Any

UNKNOWN = "Unknown"
"""Stands for a value that TIP requires and the site lacks."""


def header(source: str, id: uuid.UUID, kind: str = "New") -> dict[str, Any]:
    transaction = {"transactionId": str(id), "transactionType": kind}
    return {
        "tipVersion": "6.0.0",
        "transactionId": transaction | {"sourceId": source, "sourceName": source},
        "timeStamp": f"{dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%SZ}",
    }


def ids(source: str, *names: str) -> list[dict[str, str]]:
    return [{"id": name, "srcName": source} for name in names if name]


def named(source: str, kind: str, name: str) -> dict[str, Any]:
    return {f"{kind}Ids": ids(source, name or UNKNOWN), f"{kind}Name": name or UNKNOWN}


def reference(source: str, kind: str, id: str) -> dict[str, str]:
    return {
        "referenceSourceName": source,
        "referenceSourceId": source,
        "referenceType": kind,
        "referenceId": id,
    }


def as_bytes(document: object) -> bytes:
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="replace")
