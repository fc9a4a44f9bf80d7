"""Rosters and their changes, to and from the wire."""

from collections.abc import Iterable

from fairline_model.changes import Change
from fairline_model.roster import Assignment, Roster
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import CHANGE_KINDS


def roster_to_proto(roster: Roster) -> pb.Roster:
    return pb.Roster(
        assignments=(pb.Assignment(pairing=pairing, crew=crew or "") for pairing, crew in roster)
    )


def roster_from_proto(message: pb.Roster) -> Roster:
    return tuple(Assignment(seat.pairing, seat.crew or None) for seat in message.assignments)


def changes_to_proto(changes: Iterable[Change]) -> pb.Changes:
    return pb.Changes(
        changes=(
            pb.Change(pairing=pairing, kind=CHANGE_KINDS.encode(kind), was=was or "", now=now or "")
            for pairing, kind, was, now in changes
        )
    )


def changes_from_proto(message: pb.Changes, path: str) -> tuple[Change, ...]:
    return tuple(
        Change(
            change.pairing,
            CHANGE_KINDS.decode(change.kind, f"{path}.changes[{index}].kind"),
            change.was or None,
            change.now or None,
        )
        for index, change in enumerate(message.changes)
    )
