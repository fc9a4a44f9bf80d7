"""Small random months whose rules bind."""

from hypothesis import strategies as st

from fairline_model.instance import Instance
from tests.planted import PlantedMonth
from tests.planted_real import real_month
from tests.planted_regulated import RegulatedMonth


def instances(
    max_pairings: int = 7,
    max_crew: int = 3,
    extensions: bool = True,
    regulated: bool = False,
    real: bool = False,
) -> st.SearchStrategy[Instance]:
    """Valid instances, most of which have a complete legal roster.

    `extensions` adds duties, granted days off, several seats, qualifications, part time, pins and time zones.
    `regulated` adds legs, history, limits, `rest_after`, days off together and the regulations.
    `real` adds ranks, absences, clashing activities, pins that break rules, and a second base with its own
    rules. Without it there is one base.
    """
    month = RegulatedMonth if regulated else PlantedMonth
    if real:
        return st.randoms(use_true_random=True).map(
            lambda random: real_month(month, random, max_pairings, max_crew, extensions)
        )
    return st.randoms(use_true_random=True).map(
        lambda random: month(random, extensions).build(max_pairings, max_crew)
    )
