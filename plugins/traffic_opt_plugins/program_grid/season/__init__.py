"""Several weeks in a row, in which shows end, repeat, are replaced, and make way for specials."""
