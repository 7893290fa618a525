"""Runs each log before air, keeps what staff decide, and delivers it. Start at `dispatcher.Service`."""
