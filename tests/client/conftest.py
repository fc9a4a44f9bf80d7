import pytest


@pytest.fixture(autouse=True)
def no_settings_of_the_developer(monkeypatch):
    for name in ("FAIRLINE_TOKEN", "FAIRLINE_TOKEN_FILE", "FAIRLINE_TLS_CA", "FAIRLINE_SERVER"):
        monkeypatch.delenv(name, raising=False)
