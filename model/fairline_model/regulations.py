"""The regulators' figures, with their articles. docs/rules.md says what is left out."""

from fairline_model.calendar import HOUR
from fairline_model.records import Limit, Regulation

FAR_REST, FAR_REST_ARTICLE = 10 * HOUR, "14 CFR 117.25(e)"
WEEKLY_REST, WEEKLY_REST_WITHIN, WEEKLY_REST_ARTICLE = 30 * HOUR, 168 * HOUR, "14 CFR 117.25(b)"

EASA_REST, EASA_REST_ARTICLE = 12 * HOUR, "ORO.FTL.235(a)"
RECOVERY, RECOVERY_EVERY, RECOVERY_ARTICLE = 36 * HOUR, 168 * HOUR, "ORO.FTL.235(d)"
RECOVERY_NIGHTS, LOCAL_NIGHT, NIGHT_BEGINS, NIGHT_ENDS = 2, 8 * HOUR, 22, 8
DOUBLE_DAYS_FREE, DOUBLE_DAYS_HORIZON = 2, 28  # Needed so often, in a horizon of at least so many days.

_LIMITS = {
    Regulation.FAR117: (
        Limit("block", 100 * HOUR, "672h", name="14 CFR 117.23(b)(1)"),
        Limit("fdp", 60 * HOUR, "168h", name="14 CFR 117.23(c)(1)"),
        Limit("fdp", 190 * HOUR, "672h", name="14 CFR 117.23(c)(2)"),
    ),
    Regulation.EASA: (
        Limit("duty", 60 * HOUR, "7d", name="ORO.FTL.210(a)(1)"),
        Limit("duty", 110 * HOUR, "14d", name="ORO.FTL.210(a)(2)"),
        Limit("duty", 190 * HOUR, "28d", name="ORO.FTL.210(a)(3)"),
        Limit("block", 100 * HOUR, "28d", name="ORO.FTL.210(b)(1)"),
    ),
}


def regulation_limits(regulation: Regulation | None) -> tuple[Limit, ...]:
    return _LIMITS[regulation] if regulation else ()
