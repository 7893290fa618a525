"""Alembic's scripts. `traffic_opt.store.writing` runs them."""
