"""The tables that every kind of plan reads: the rate card, the inventory and the product conflicts.

folder = plan_folder(job.folder, site)
table = folder.table("budgets", columns)  # or folder.optional(...), folder.has(name)
market = read_market(folder, job)
for (show, week), stock in market.stock.items(): ...
"""

from traffic_opt_plugins.sales_plans.inputs.cells import amount, monday, percent, some, week_of
from traffic_opt_plugins.sales_plans.inputs.folder import plan_folder, with_inputs
from traffic_opt_plugins.sales_plans.inputs.market import Market, ShowWeek, read_market
from traffic_opt_plugins.sales_plans.inputs.stock import UNIT_SECONDS, Stock

__all__ = [
    "UNIT_SECONDS", "Market", "ShowWeek", "Stock", "amount", "monday", "percent", "plan_folder",
    "read_market", "some", "week_of", "with_inputs",
]  # fmt: skip
