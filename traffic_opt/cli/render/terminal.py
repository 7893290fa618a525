"""All that commands print goes through here, so that users' text is never markup or an escape code."""

import json
import os
import sys
import time
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import Self

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from traffic_opt.base.text import printable
from traffic_opt.cli.render.columns import Column, fit

PIPED_WIDTH = 120


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2))


class Screen:
    """Lines and tables on standard output."""

    def __init__(self) -> None:
        self._console = Console(width=None if sys.stdout.isatty() else PIPED_WIDTH)

    def line(self, text: str = "", style: str = "") -> None:
        self._console.print(Text(printable(text), style=style), soft_wrap=True)

    def heading(self, text: str, style: str = "bold") -> None:
        self.line()
        self.line(text, style)

    def table(
        self, title: str, header: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int] = ()
    ) -> None:
        """Nothing is printed if there are no rows. The columns numbered in `right` hold figures."""
        if not rows:
            return
        columns = [
            Column(name, [printable(cell) for cell in cells], index in right)
            for index, (name, *cells) in enumerate(zip_longest(header, *rows, fillvalue=""))
        ]
        for number, part in enumerate(fit(columns, self._console.width)):
            table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="dim")
            for name, _, figure in part:
                table.add_column(
                    Text(name), justify="right" if figure else "left", overflow="fold", no_wrap=figure
                )
            for row in zip(*(column.cells for column in part), strict=True):
                table.add_row(*map(Text, row))
            self.heading(f"{title} (continued)" if number else title)
            self._console.print(table)


class ProgressLine:
    """Progress on standard error: a bar on a terminal, and a line now and then in a file or a pipe."""

    BAR = 20

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._drawn = 0
        self._stage = ""
        self._last = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._draw("")

    def __call__(self, message: str, done: float) -> None:
        message, now = printable(message), time.monotonic()
        stage = message.partition(" ")[0]
        if stage == self._stage and now - self._last < (0.1 if self._live else 2.0):
            return
        self._stage, self._last = stage, now
        done = min(max(done, 0.0), 1.0)
        if message.startswith("Compiling"):
            self._draw("")
            print(message, file=sys.stderr, flush=True)
        elif self._live:
            self._draw(f"[{'#' * round(done * self.BAR):-<{self.BAR}}] {done:4.0%} {message}")
        else:
            print(f"{message} ({done:.0%})" if done else message, file=sys.stderr, flush=True)

    def interject(self, message: str) -> None:
        """Safe in a signal handler, which may run in the middle of a buffered write."""
        with suppress(OSError):
            os.write(2, f"{os.linesep if self._live else ''}{message}{os.linesep}".encode())

    def _draw(self, line: str) -> None:
        if self._live and (line or self._drawn):
            line = line[: Console(stderr=True).width - 1]
            print(f"\r{line:<{self._drawn}}\r", end="", file=sys.stderr, flush=True)
            self._drawn = len(line)
