"""Rules over a week or a flight: counting a log, adding the days up, and pacing today's part."""
