"""Fixed-width text as a table, so that it is read and planned like any other."""
