"""The host's side of planning jobs: running one, showing its result, keeping it and booking it.

Only `stored_results` and `booking` import SQLAlchemy, so a job with no site starts quickly.
"""
