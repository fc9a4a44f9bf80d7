"""The stages of a search: mend a published roster, run the method, and settle for a partial roster."""

from collections.abc import Iterator
from contextlib import suppress

from fairline_coordinator.solver.auto.method import auto_method
from fairline_coordinator.solver.base_search import BaseMethod, BaseSearch
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.columns.linear_program import OutOfTime
from fairline_coordinator.solver.open_time import open_time
from fairline_coordinator.solver.replanning import mend, worth_rebuilding
from fairline_coordinator.solver.tabu_method import legal_start, tabu_method
from fairline_coordinator.solver.thesis_methods import SCHEMES, branch_and_price
from fairline_model.options import Method

METHODS: dict[Method, BaseMethod] = {
    Method.AUTO: auto_method,
    Method.TABU: tabu_method,
    **dict.fromkeys(SCHEMES, branch_and_price),
}


def search_base(search: BaseSearch, impossible: bool) -> Iterator[None]:
    """`impossible` says that the base is proven to have no complete roster."""
    parameters = search.parameters
    replanning, method = search.problem.replanning, search.options.method
    if method == Method.AUTO:
        search.lower_bound = InequityBound(search.problem).value
    if replanning:
        yield from mend(search)
    mended = search.best
    # Column generation prices each change, so it can improve on a mended roster. The others start afresh.
    wanted = (
        not replanning or method in SCHEMES or worth_rebuilding(search.problem, mended, parameters.replanning)
    )
    if wanted and not impossible:
        with search.keeping_back(parameters.open_time.time_share), suppress(OutOfTime):
            yield from METHODS[method](search)
    elif not replanning:
        legal_start(search)
    if search.best.open_seats or not (search.best.legal or replanning):
        with search.keeping_back(parameters.replanning.last_time_share * replanning):
            yield from open_time(search)
    if replanning and search.best is not mended and method not in SCHEMES:
        yield from mend(search)
