"""The measures that Fairline knows. Any other name is a planner's own column of pairings."""

TIMED_MEASURES = ("block", "duty", "fdp")  # Minutes that lie somewhere, so that a window can hold them.
DAY_MEASURES = ("days", "weekend_days", "holidays")  # Counts of worked days.
MINUTE_MEASURES = ("credit", *TIMED_MEASURES, "away")
MEASURES = (*MINUTE_MEASURES, "pairings", "nights", *DAY_MEASURES)
MEASURES_OF_LEGS = (*TIMED_MEASURES, "nights")
DAYS_OFF = "days_off"  # No measure, but the ledger keeps it under this name.

DECIMALS = 6  # A planner's own amounts, and limits, count to so many places.


def unit_of(measure: str) -> str:
    return "minutes" if measure in MINUTE_MEASURES else "days" if measure in DAY_MEASURES else ""
