"""Offers no-charge units to the deals that are short, and turns those that staff approve into order lines.

`supply` finds the unsold time and `needs` the deals with their terms. `choices` puts the two to a plugin,
`proposing` seats its answer in real breaks, and `rounds` keeps the offers for `approval`.
"""
