"""The `traffic-opt` command. Each command is a module, and imports what is heavy only when it runs."""

import gc
import io
import os
import sys
import time
from collections.abc import Sequence


def main() -> None:
    """The process's entry point."""
    # Start-up is all computing, so the processor time used so far is the process's age on any system.
    started = time.monotonic() - time.process_time()
    gc.set_threshold(700_000)  # imports make many objects and little garbage, so a short run never collects
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # finding them reads every package's records
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # its idle threads spin, on a core that the search needs
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name may not fit the console's code page
    try:
        code = run(sys.argv[1:], started)
    except Exception:
        sys.excepthook(*sys.exc_info())
        code = 3  # Python's own 1 would pass for a check that found a fault
    gc.freeze()  # spares the interpreter a last walk over the compiler's objects
    sys.exit(code)


def run(arguments: Sequence[str], started: float | None = None) -> int:
    """Run one command and return its exit code. A time limit counts from `started` (monotonic)."""
    try:
        from traffic_opt.cli.app import command

        command()(
            list(arguments), prog_name="traffic-opt", obj=time.monotonic() if started is None else started
        )
    except SystemExit as leaving:
        return leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        from traffic_opt.base.errors import TrafficOptError
        from traffic_opt.base.text import printable

        if not isinstance(error, TrafficOptError):
            raise
        message = " ".join(map(printable, str(error).splitlines()))
        print("Error:", message if message.endswith((".", "?")) else f"{message}.", file=sys.stderr)
        return 2
    return 0
