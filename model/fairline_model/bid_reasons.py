"""Why a bid did not earn all that it could."""

from collections.abc import Mapping, Sequence

from fairline_model.audit import Audit
from fairline_model.awards import Award, BidOutcome, Reach
from fairline_model.instance import Instance


def bid_outcomes(
    instance: Instance, audit: Audit, awards: Sequence[Award], reaches: Mapping[str, Sequence[Reach]]
) -> tuple[BidOutcome, ...]:
    """`reaches` has, for the members whose search got that far, an entry for each of their bids."""
    earned = {line.crew: iter(line.earned) for line in audit.lines}
    return tuple(BidOutcome(earned=next(earned[bid.crew])) for bid in instance.bids)
