"""One member's windows and weekly rest, exact to the minute.

Both are stated over *slots*: runs of seats that all clash, so that a line has at most one seat of each.
Running figures from slot to slot keep the rows short.
"""

from typing import Any

from ortools.sat.python import cp_model

Flies = dict[int, Any]  # By seat, whether the member flies it.


def weighted(flies: Flies, amounts: Any) -> Any:
    """The sum of the amounts, which are given by seat, of the seats flown."""
    return cp_model.LinearExpr.weighted_sum(list(flies.values()), [amounts[seat] for seat in flies])


def add_window(model: Any, slots: list[Flies], limit: dict[str, Any], own: dict[str, Any]) -> None:
    """`own` has the room that the member's history leaves in each window that a line could overfill."""
    if not own["rows"] and not own["early"]:
        return
    flies = {seat: flown for slot in slots for seat, flown in slot.items()}
    slot_of = {seat: number for number, slot in enumerate(slots) for seat in slot}
    before: list[Any] = [0]  # Minutes in the slots before each one.
    for slot in slots:
        total = model.new_int_var(0, sum(limit["minutes"]), "")
        model.add(total == before[-1] + weighted(slot, limit["minutes"]))
        before.append(total)
    for seat, room in own["early"]:
        model.add(before[slot_of[seat]] <= room).only_enforce_if(flies[seat])
    for row, room in own["rows"]:
        seat, first_whole_slot, parts = limit["rows"][row]
        inside = {other: minutes for other, minutes in parts if other in flies}
        partly = weighted({other: flies[other] for other in inside}, inside)
        model.add(partly + before[slot_of[seat]] - before[first_whole_slot] <= room).only_enforce_if(
            flies[seat]
        )


def add_weekly_rest(model: Any, slots: list[Flies], rest: dict[str, Any], own: dict[str, int]) -> None:
    """Carries along when the last duty ended, and when the last long rest did. All times are positive."""

    def moment() -> Any:
        return model.new_int_var(0, max(rest["release"]), "")

    released, rested = own["released"], own["rested"]
    for slot in filter(None, slots):
        report, is_fresh, rested_before = weighted(slot, rest["report"]), model.new_bool_var(""), moment()
        model.add(report >= released + rest["length"]).only_enforce_if(is_fresh)
        model.add(rested_before <= report).only_enforce_if(is_fresh)
        model.add(rested_before <= rested).only_enforce_if(~is_fresh)
        model.add(rested_before >= weighted(slot, rest["needed"]))
        rested = rested_before
        if resting := {seat: flown for seat, flown in slot.items() if rest["layover_end"][seat]}:
            rested = moment()
            model.add_max_equality(rested, [rested_before, weighted(resting, rest["layover_end"])])
        released, earlier = moment(), released
        model.add_max_equality(released, [earlier, weighted(slot, rest["release"])])
