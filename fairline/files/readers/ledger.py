"""The ledger's measures, and its rows that count for nothing this month."""

from collections import defaultdict
from collections.abc import Iterable

from fairline.files.parsing.cells import keyword
from fairline.files.parsing.table import Table
from fairline.files.readers.suspect_flying import RowWarnings
from fairline_model.instance import Instance
from fairline_model.measure_names import DAYS_OFF, MEASURES


def respell_measures(ledger: Table, own: Iterable[str]) -> None:
    """As the rest of the month spells them."""
    spellings = {keyword(name): name for name in (*MEASURES, DAYS_OFF, *own)}
    for row in ledger.rows:
        if spelling := spellings.get(keyword(row.cells.get("measure", ""))):
            row.cells["measure"] = spelling


def idle_entries(instance: Instance) -> RowWarnings:
    counted = {"credit", DAYS_OFF, *(row.measure for row in instance.balance)}
    rows = defaultdict(list)
    for index, entry in enumerate(instance.ledger):
        if entry.crew not in instance.members:
            rows[f"{entry.crew!r} is not in the crew"].append(index)
        elif entry.measure not in counted:
            rows[f"{entry.measure!r} is not balanced this month"].append(index)
    for cause, indices in rows.items():
        yield indices[0], f"{cause}, so this row counts for nothing (rows: {len(indices)})"
