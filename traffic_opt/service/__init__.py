"""Runs each log before air, keeps what staff decide, and delivers it. See `core.Service` and `desk.Desk`."""
