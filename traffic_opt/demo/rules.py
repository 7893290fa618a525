"""The invented network's rules over a week or a flight, as its settings have them."""

FLIGHT_RULES = """
[[rules]]
name = "late_prime"
says = "At least a fifth of a prime deal's spots air from 22:00"
spots = { deal = "* Prime" }
at_least = { share = 0.2, per = "flight", in = { time = "22:00-23:00" } }

[[rules]]
name = "early_daytime"
says = "At most 16 spots a week from 09:00 to 11:00"
spots = { deal = "* Daytime" }
at_most = { spots = 16, per = "week", each = "deal", in = { time = "09:00-11:00" } }
"""
