"""How a reader sees a table's columns, for `traffic-opt inspect`."""

from traffic_opt.model import Frozen


class TableReading(Frozen):
    """It is given for a file that cannot be read too, since that is when it is needed."""

    place: str = ""
    """Where the header is, such as `sheet 'Log', row 4`. Blank if there is none."""
    columns: tuple[tuple[int, str, str, str], ...]
    """Each column's number from 1, its heading, a cell of it, and what it was taken for, if anything."""
    missing: tuple[str, ...] = ()
    """The fields that are needed, and that no column gives."""
    settings: str = ""
    """A column map to paste into traffic-opt.toml."""
