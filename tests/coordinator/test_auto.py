import pytest
from hypothesis import given, settings

from fairline_model.audit import audit
from fairline_model.result import Status
from tests.coordinator.solving import solved
from tests.enumeration import optimum
from tests.strategies import instances


@settings(max_examples=100)
@given(instances() | instances(regulated=True))
def test_auto_finds_the_enumerated_optimum_and_its_bound_is_not_above_it(instance):
    best, result = optimum(instance), solved(instance)
    if best is None:
        assert result.status != Status.COMPLETE
    else:
        assert audit(instance, result.roster).legal
        assert result.inequity == pytest.approx(best, abs=1e-3)
        assert result.lower_bound <= best + 1e-9
