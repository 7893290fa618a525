"""Tools for working on traffic-opt. They are not in the package."""
