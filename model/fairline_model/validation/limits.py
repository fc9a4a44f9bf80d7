"""Faults of a planner's own limits."""

from collections.abc import Iterator, Sequence

from fairline_model.measure_names import MEASURES, MEASURES_OF_LEGS, TIMED_MEASURES
from fairline_model.records import Limit, Member, Pairing
from fairline_model.stopping import watched
from fairline_model.validation.faults import MAX_LIMIT, Fault, is_number
from fairline_model.validation.times import Problem
from fairline_model.windows import parse_window


def known_measures(pairings: Sequence[Pairing]) -> set[str]:
    return {*MEASURES, *(name for pairing in pairings for name in pairing.amounts)}


def measure_problem(measure: str, known: set[str], lacks_legs: bool) -> str:
    if measure not in known:
        choices = f"{', '.join(MEASURES)}, or a numeric column of the pairings"
        return f"unknown measure {measure!r}: it must be {choices}"
    if lacks_legs and measure in MEASURES_OF_LEGS:
        return f"the measure {measure} needs legs, and the month has none"
    return ""


def limit_faults(
    limits: Sequence[Limit], pairings: Sequence[Pairing], crew: Sequence[Member], lacks_legs: bool
) -> Iterator[Fault]:
    if not limits:
        return
    measures = known_measures(pairings)
    addressees = {"", *(name for member in crew for name in (member.id, *member.qualifications))}
    for index, limit in enumerate(watched(limits)):
        problems = [*_bound_problems(limit)]
        if cause := measure_problem(limit.measure, measures, lacks_legs):
            problems.append(("measure", cause))
        if limit.window and (cause := _window_problem(limit, limit.measure in measures)):
            problems.append(("window", cause))
        if limit.crew not in addressees:
            problems.append(("crew", f"{limit.crew!r} is neither a crew member nor anybody's qualification"))
        yield from (Fault("limits", index, field, cause) for field, cause in problems)


def _bound_problems(limit: Limit) -> Iterator[Problem]:
    lowest = 0 if limit.measure in MEASURES else -MAX_LIMIT
    given = {name: bound for name in ("most", "least") if (bound := getattr(limit, name)) is not None}
    broken = [name for name, bound in given.items() if not is_number(bound, lowest, MAX_LIMIT)]
    for name in broken:
        yield name, f"{name} must be a number from {lowest} to {MAX_LIMIT}, not {given[name]!r}"
    if not given:
        yield "most", "a limit needs a most or a least"
    elif "least" in given and limit.window:
        yield "least", "only a line's total takes a least, so leave the window or the least empty"
    elif len(given) == 2 and not broken and given["least"] > given["most"]:
        yield "least", f"least must be at most {given['most']}, which is the most, not {given['least']}"


def _window_problem(limit: Limit, known_measure: bool) -> str:
    try:
        window = parse_window(str(limit.window))
    except ValueError as error:
        return f"the window {limit.window!r} {error}"
    if limit.measure == "days":
        return "" if window.in_days else f"days takes calendar days such as 7d, not {limit.window!r}"
    if known_measure and limit.measure not in TIMED_MEASURES:
        return f"{limit.measure} takes no window: only {', '.join(TIMED_MEASURES)} and days do"
    return ""
