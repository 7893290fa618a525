"""The host's side of planning jobs: running one, showing its result, keeping it and booking it.

The modules that run and show a job do not import SQLAlchemy, so a job with no site starts quickly.
"""
