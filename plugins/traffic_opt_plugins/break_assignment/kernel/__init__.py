"""The search proper: plain Python, in the part of the language that numba compiles. `engine` runs it.

In every function `s` is the bundle of arrays. Nothing here allocates, raises or checks an array's bounds.
"""
