"""What the report says of a roster as a whole, and what it lists for a planner to act on."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from fairline.report.gantt import Gantt
from fairline.report.phrases import REGULATIONS, counted
from fairline.report.violations import broken_rules, of_rule
from fairline_model.audit import Audit
from fairline_model.reason import Reason
from fairline_model.records import Pairing, Rules
from fairline_model.result import Result, StopReason

_ENDINGS = {
    StopReason.OPTIMAL: "the roster meets the proven bound",
    StopReason.CONVERGED: "more work stopped paying",
    StopReason.TIME_LIMIT: "the time limit was reached",
    StopReason.INTERRUPTED: "it was interrupted",
}


class Verdict(NamedTuple):
    tone: str
    headline: str
    explanation: str


class OpenPairing(NamedTuple):
    pairing: Pairing
    seats: int
    start: str
    end: str
    obstacles: list[Reason]


def open_pairings(gantt: Gantt, audit: Audit | None, obstacles: Sequence[Reason]) -> list[OpenPairing]:
    in_the_way = defaultdict(list)
    for obstacle in obstacles:
        in_the_way[obstacle.pairing].append(obstacle)
    seats, spans, clock = (
        Counter(audit.uncovered if audit else ()),
        gantt.timeline.pairings,
        gantt.timeline.clock,
    )
    return [
        OpenPairing(
            gantt.pairings[name],
            seats[name],
            clock(spans[name].start),
            clock(spans[name].end),
            in_the_way[name],
        )
        for name in sorted(seats, key=spans.__getitem__)
    ]


def verdict(audit: Audit | None, result: Result | None) -> Verdict:
    if audit and audit.legal:
        return Verdict("good", "Complete and legal", "Every seat is covered and every rule is kept.")
    if result is None:
        outlook = ""
    elif result.proven_impossible:
        outlook = " A complete roster is proven impossible."
    else:
        outlook = " No complete roster was found, but one may exist."
    if audit is None:
        return Verdict("bad", "No roster", f"No pairing is assigned.{outlook}")
    broken, short = len(broken_rules(audit)), len(of_rule(audit, "min_credit"))
    lines = len({found.crew for found in broken_rules(audit) if found.crew})
    under_least = len({found.crew for found in of_rule(audit, "limit_least")})
    faults = [
        (broken, counted(broken, "broken rule") + (f" on {counted(lines, 'line')}" if lines else "")),
        (len(audit.uncovered), f"{counted(len(audit.uncovered), 'seat')} uncovered"),
        (short, f"{counted(short, 'member')} under the credit floor"),
        (under_least, f"{counted(under_least, 'member')} under a limit's least"),
    ]
    listed = ", ".join(text for count, text in faults if count)
    if broken:
        return Verdict("bad", "Not legal", f"{listed}.")
    return Verdict("warning", "Partial roster", f"{listed}. No other rule is broken.{outlook}")


def regulation(rules: Rules, audit: Audit | None) -> str:
    if not rules.regulation:
        kept = "No regulation is kept: only the month's own rules apply."
    else:
        verb = "The month asks for" if not audit else "Checked against" if broken_rules(audit) else "Keeps"
        kept = f"{verb} the cumulative limits and rests of {REGULATIONS[rules.regulation]}."
    return f"{kept} This is no regulatory approval."


def origin(result: Result | None) -> str:
    if result is None:
        return "Fairline audited this roster as it was given."
    if result.stop_reason == StopReason.IMPOSSIBLE:
        return "Fairline did not search, because no roster can keep the rules."
    ending = _ENDINGS.get(result.stop_reason, result.stop_reason)
    return (
        f"Fairline searched for {result.seconds:.1f} s (method {result.options.method}, "
        f"seed {result.options.seed}), and stopped because {ending}."
    )
