"""The mark on the demo's files, by which every report knows to call their figures invented."""

NOTICE = "Made by traffic-opt demo. Every name and figure is invented."


def is_invented(log_file: bytes) -> bool:
    """Whether a log came from the demo. The notice is a comment, so an optimized log keeps it."""
    return NOTICE.encode() in log_file[:500]
