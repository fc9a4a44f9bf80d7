"""Phrases that the progress display, the closing summary and the commands share."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from fairline.cli.output import counted, printable
from fairline.report.awards import headline, percent, proof
from fairline.report.groups import regulations_text
from fairline.report.spreads import ALWAYS_SHARED, gap_text, range_text
from fairline_model.instance import Instance
from fairline_model.measure_names import MINUTE_MEASURES
from fairline_model.records import BidPolicy

_MOST_NAMED = 5


def bound_text(bound: float) -> str:
    """Rounded down, because a bound that was rounded up is no longer proven."""
    return str(Decimal(str(max(0.0, bound))).quantize(Decimal("0.1"), ROUND_FLOOR))


def instance_text(instance: Instance) -> str:
    return (
        f"{counted(len(instance.pairings), 'pairing')}, {counted(len(instance.crew), 'crew member')}, "
        f"{counted(len(instance.bases), 'base')}, {counted(instance.rules.days, 'day')} "
        f"from {instance.rules.start}"
    )


def regulation_text(verb: str, regulations: Mapping[str, str | None]) -> str:
    """`verb` is such as "It keeps", and `regulations` has each base's."""
    if not (name := regulations_text(regulations)):
        return f"{verb} no regulation, only the month's own rules."
    return f"{verb} the cumulative limits and rests of {name}. This is no regulatory approval."


def away_lines(away: Sequence[str]) -> list[str]:
    more = f" and {len(away) - _MOST_NAMED:,} more" if len(away) > _MOST_NAMED else ""
    return (
        [f"  Away      {', '.join(away[:_MOST_NAMED])}{more}: all month, so left out of these figures"]
        if away
        else []
    )


def balance_lines(figures: Mapping[str, Any]) -> list[str]:
    """A line for each balanced measure, from the figures of summary.json."""
    lines: list[str] = []
    for measure, spread in figures["spreads"].items():
        if measure not in ALWAYS_SHARED:
            unit = " hours" if measure in MINUTE_MEASURES else ""
            text = f"{range_text(measure, (spread['least'], spread['most']))}, give or take "
            text += gap_text(spread["month_sd"], measure) + unit
            if figures["with_ledger"]:
                text += f" this month and {gap_text(spread['running_sd'], measure)} with the ledger"
            lines.append(f"  {'' if lines else 'Balanced':10}{text}")
    return lines


def bid_lines(bids: Mapping[str, Any]) -> list[str]:
    """From the `bids` of summary.json. Where the bases differ in policy, each has a line."""

    def sought(facts: Mapping[str, Any]) -> str:
        return (
            "; ".join(filter(None, [" ".join(headline(facts)), proof(facts)]))
            + f" (policy {facts['policy']})"
        )

    if bids["policy"]:
        texts = [sought(bids)]
    else:
        texts = [f"{printable(name) or '(none)'}: {sought(base)}" for name, base in bids["bases"].items()]
    if bids["shortfall"] is not None:
        mean, least = percent(bids["mean_satisfaction"]), percent(bids["least_satisfaction"])
        points = (
            ""
            if bids["policy"] in (BidPolicy.TOTAL, BidPolicy.SENIORITY)
            else f"; {counted(bids['points'], 'point')}"
        )
        texts.append(f"satisfaction {mean} on average, and {least} at the least{points}")
    if bids["inexact_ranges"]:
        texts.append(
            f"the best and worst lines of {counted(bids['inexact_ranges'], 'bidder')} are not proven"
        )
    return [f"  {'' if row else 'Bids':10}{text}" for row, text in enumerate(texts)]


def sd_text(figures: Mapping[str, Any], measure: str, digits: int, unit: str = "") -> str:
    """Of credit or days off. With a ledger, this month's and the running one differ."""
    running = f"{figures[f'{measure}_sd']:.{digits}f}"
    if not figures["with_ledger"] or not figures["spreads"]:
        return running + unit
    month = figures["spreads"][measure]["month_sd"]
    return f"{month:.{digits}f}{unit} this month and {running} with the ledger"


def bases_table(bases: Mapping[str, Mapping[str, Any]], digits: int, with_ledger: bool = False) -> list[str]:
    """The lines of a table of each base's and rank's figures, or none where there is only one row."""
    groups = []
    for name, base in bases.items():
        if len(bases) > 1:
            groups.append((name, base))
        groups += [(f"{name} {rank}".strip(), own) for rank, own in base.get("ranks", {}).items()]
    if len(groups) < 2:
        return []
    measures = {"inequity": digits, "credit_sd": digits, "days_off_sd": max(digits, 2)}
    rows = [["base", "crew", "pairings", "uncovered", "inequity", "credit sd", "days off sd"]]
    for name, base in groups:
        counts = [f"{base[key]:,}" for key in ("crew", "pairings", "uncovered")]
        figures = [
            "-" if base[key] is None else f"{base[key]:.{places}f}" for key, places in measures.items()
        ]
        rows.append([printable(name) or "(none)", *counts, *figures])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(["", row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    return ["", *lines, *(["  These figures count the ledger."] if with_ledger else []), ""]
