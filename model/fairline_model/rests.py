"""How long the rest after a task is."""

from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Pairing, Regulation
from fairline_model.regulations import EASA_REST, EASA_REST_ARTICLE, FAR_REST, FAR_REST_ARTICLE
from fairline_model.timeline import carry_in_periods


class Rest(NamedTuple):
    """`article` says what asks for it, where that is more than `min_rest`."""

    minutes: int
    article: str = ""


def rest_after(instance: Instance, task: Pairing | Activity) -> Rest:
    """A carry-in is a pairing of the month before, so the regulation's rest follows it too."""
    rules = instance.rules
    if isinstance(task, Activity) and task.kind != ActivityKind.CARRY_IN:
        return Rest(rules.min_rest if task.is_work else 0)
    rests = [Rest(rules.min_rest)]
    if rules.regulation == Regulation.FAR117:
        rests.append(Rest(FAR_REST, FAR_REST_ARTICLE))
    if rules.regulation == Regulation.EASA:
        *_, last = (
            instance.duty_periods[task.id] if isinstance(task, Pairing) else carry_in_periods(instance, task)
        )
        rests.append(Rest(max(EASA_REST, last.end - last.start), EASA_REST_ARTICLE))
    if isinstance(task, Pairing):
        rests.append(Rest(task.rest_after, "rest_after"))
    return max(rests, key=lambda rest: rest.minutes)
