"""How long the rest after a task is."""

from operator import attrgetter
from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Pairing, Regulation
from fairline_model.regulations import EASA_REST, EASA_REST_ARTICLE, FAR_REST, FAR_REST_ARTICLE
from fairline_model.timeline import last_period


class Rest(NamedTuple):
    """`article` says what asks for it, where that is more than `min_rest`."""

    minutes: int
    article: str = ""


_minutes = attrgetter("minutes")


def rest_after(instance: Instance, task: Pairing | Activity) -> Rest:
    """A carry-in is a pairing of the month before, so the regulation's rest follows it too."""
    rules = instance.rules
    if isinstance(task, Activity) and not task.is_work:
        return Rest(0)
    if not (rules.regulation or task.rest_after):
        return Rest(rules.min_rest)
    rests = [Rest(rules.min_rest), Rest(task.rest_after, "rest_after")]
    if isinstance(task, Activity) and task.kind != ActivityKind.CARRY_IN:
        return max(rests, key=_minutes)
    if rules.regulation == Regulation.FAR117:
        rests.append(Rest(FAR_REST, FAR_REST_ARTICLE))
    if rules.regulation == Regulation.EASA:
        last = (
            instance.duty_periods[task.id][-1] if isinstance(task, Pairing) else last_period(instance, task)
        )
        rests.append(Rest(max(EASA_REST, last.end - last.start), EASA_REST_ARTICLE))
    return max(rests, key=_minutes)
