"""From a log with its orders and audiences to a verified proposal. It reads and writes no file."""
