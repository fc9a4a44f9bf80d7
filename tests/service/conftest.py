import pytest

from fairline import engine
from tests.service.servers import serving


@pytest.fixture(scope="package", autouse=True)
def warm_kernels():
    engine.load_kernels(lambda _: None)


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path) as running:
        yield running
