"""What the report says of a roster as a whole, and what it lists for a planner to act on."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fairline.report.awards import optimal_text
from fairline.report.gantt import Gantt
from fairline.report.groups import regulations_text
from fairline.report.phrases import counted
from fairline.report.violations import broken_rules, of_rule
from fairline_model.audit import Audit
from fairline_model.reason import Reason
from fairline_model.records import Pairing, Rules
from fairline_model.result import Result, StopReason

_ENDINGS = {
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
    found = []
    for name, seats in Counter(audit.uncovered if audit else ()).items():
        pairing = gantt.pairings[name]
        timeline = gantt.timelines[pairing.base]
        start, end = span = timeline.span(pairing)
        found.append(
            (span, OpenPairing(pairing, seats, timeline.clock(start), timeline.clock(end), in_the_way[name]))
        )
    return [each for _, each in sorted(found, key=lambda entry: entry[0])]


def verdict(audit: Audit | None, result: Result | None) -> Verdict:
    if audit and audit.legal:
        warnings = len(audit.warnings) + audit.unlisted_warnings
        but = f", apart from {counted(warnings, 'warning')}" if warnings else ""
        return Verdict("good", "Complete and legal", f"Every seat is covered and every rule is kept{but}.")
    if result is None:
        outlook = ""
    elif result.proven_impossible:
        outlook = " A complete roster is proven impossible."
    else:
        outlook = " No complete roster was found, but one may exist."
    if audit is None:
        return Verdict("bad", "No roster", f"No pairing is assigned.{outlook}")
    broken, short = len(broken_rules(audit)) + audit.unlisted_violations, len(of_rule(audit, "min_credit"))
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


def regulation(bases: Mapping[str, Rules], audit: Audit | None) -> str:
    if not (names := regulations_text({base: rules.regulation for base, rules in bases.items()})):
        kept = "No regulation is kept: only the month's own rules apply."
    else:
        verb = "The month asks for" if not audit else "Checked against" if broken_rules(audit) else "Keeps"
        kept = f"{verb} the cumulative limits and rests of {names}."
    return f"{kept} This is no regulatory approval."


def origin(result: Result | None, bid_facts: Mapping[str, Any] | None) -> str:
    if result is None:
        return "Fairline audited this roster as it was given."
    if result.stop_reason == StopReason.IMPOSSIBLE:
        return "Fairline did not search, because no roster can keep the rules."
    ending = {**_ENDINGS, StopReason.OPTIMAL: optimal_text(bid_facts)}.get(
        result.stop_reason, result.stop_reason
    )
    return (
        f"Fairline searched for {result.seconds:.1f} s (method {result.options.method}, "
        f"seed {result.options.seed}), and stopped because {ending}."
    )
