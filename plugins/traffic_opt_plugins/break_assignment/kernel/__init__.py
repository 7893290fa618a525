"""The search proper, written for numba. Only the compiler imports it; `machine_code` runs the result."""
