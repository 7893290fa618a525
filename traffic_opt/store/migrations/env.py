"""Runs the revisions inside the caller's transaction. Name a new one NNNN_topic.py, with revision "NNNN"."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
