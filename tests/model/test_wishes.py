import csv

import fairline
from fairline_model.audit import audit
from fairline_model.line_audit import audit_line
from fairline_model.records import Wish
from fairline_model.roster import Assignment
from tests.model.bid_oracle import bid_month, times_met


def test_points_equal_the_oracles():
    earning = set()
    for month in map(bid_month, range(60)):
        for member in month.crew:
            pairings, bids = [p for p in month.pairings if p.base == member.base], month.bids_of(member.id)
            for flown in (pairings, pairings[::2]):
                line, _ = audit_line(month, member, flown, month.activities_of(member.id))
                assert list(line.earned) == [bid.points * times_met(month, bid, flown) for bid in bids]
                earning |= {bid.wish for bid, earned in zip(bids, line.earned, strict=True) if earned}
    assert earning == set(Wish)


def test_the_points_of_a_real_roster(shared_data):
    with (shared_data / "rosters" / "bos-737.csv").open() as rows:
        roster = [Assignment(row["pairing"], row["crew"]) for row in csv.DictReader(rows)]
    assert audit(fairline.load(shared_data / "instances" / "bos-737-bids"), roster).points == 6100
