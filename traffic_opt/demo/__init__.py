"""An invented network. `network` and `clients` are its world, `filling` its traffic system, and `bxf`,
`orders`, `research` and `folder` its exports."""

NOTICE = "Made by traffic-opt demo. Every name and figure is invented."


def is_invented(log_file: bytes) -> bool:
    """Whether a log came from the demo. The notice is a comment, so an optimized log keeps it."""
    return NOTICE.encode() in log_file[:500]
