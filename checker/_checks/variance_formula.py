"""The parameters that the variance kinds share."""

from checker._yaml.schemas import POSITIVE, TEXT, described, integer

INDEX_CALENDAR = described(TEXT, "The calendar of the index's days. Default: the product's own.")
DAYS_PER_YEAR = described(integer(1, 366), "The days by which variance is annualized.")
PLACES = described(integer(0, 12), "The decimal places to which the price is rounded, half up.")
BASE_PRICE = described(POSITIVE, "Where the price is variance less a strike and interest: what is added to it.")
INTEREST_DAYS = described(integer(1, 366), "With base_price: what the overnight rate is divided by.")
