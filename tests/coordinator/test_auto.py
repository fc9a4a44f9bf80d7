import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairline_model.audit import audit
from fairline_model.result import Status
from tests.coordinator.solving import solved
from tests.enumeration import optimum
from tests.strategies import balanced, instances


@pytest.mark.parametrize(
    "months",
    [
        instances(),
        instances(regulated=True),
        instances(real=True),
        balanced(instances(regulated=True) | instances(real=True)),
    ],
    ids=["plain", "regulated", "real", "balanced"],
)
@settings(max_examples=50)
@given(data=st.data())
def test_auto_finds_the_enumerated_optimum_and_its_bound_is_not_above_it(months, data):
    instance = data.draw(months)
    best, result = optimum(instance), solved(instance)
    if best is None:
        assert result.status != Status.COMPLETE
    else:
        assert audit(instance, result.roster).legal
        assert result.inequity == pytest.approx(best, abs=1e-3)
        assert (result.lower_bound or 0) <= best + 1e-9
