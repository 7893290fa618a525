from scripts.check_lowest import untried_bounds


def test_a_bound_that_is_missing_or_was_not_installed_is_named():
    installed = {"typer": "0.19.0", "tzlocal": "3.0", "NumPy": "2.0.2", "ortools": "9.15.6755"}
    untried = untried_bounds(["typer>=0.19", "tzlocal", "numpy>=1.26", "ortools>=9.15"], installed)
    assert untried == ["tzlocal gave 3.0", "numpy>=1.26 gave 2.0.2"]
