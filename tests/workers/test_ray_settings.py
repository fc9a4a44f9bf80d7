"""The remedy for Ray's cloud metadata requests leans on its internals, so an upgrade must prove it again."""

import asyncio
import os
import socket
import subprocess
import sys
from unittest.mock import AsyncMock, MagicMock, Mock

import pytest

from fairline_workers.pools.ray.session import ray_session
from fairline_workers.pools.ray.settings import (
    ROUTE_VARIABLE,
    Cluster,
    ClusterNode,
    Embedded,
    on_ray_start,
    ray_settings,
)


@pytest.fixture
def requests_of_a_head(monkeypatch):
    """Runs the part of a head that looks for a cloud, in an environment, and gives the URLs it asked for."""
    get = Mock(return_value=Mock(status_code=404))
    monkeypatch.setattr("requests.get", get)
    for owner, name in ((socket.socket, "connect"), (socket, "getaddrinfo")):
        monkeypatch.setattr(owner, name, lambda *_, **__: pytest.fail("a request got past the mock"))

    def run(environment):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        from ray.dashboard.modules.usage_stats.usage_stats_head import UsageStatsHead

        asyncio.run(UsageStatsHead.run(AsyncMock(usage_stats_enabled=False)))
        return [call.args[0] for call in get.call_args_list]

    return run


def test_a_head_in_the_private_home_asks_no_metadata_service(requests_of_a_head, tmp_path):
    assert requests_of_a_head(ray_settings(Embedded(tmp_path, 1)).environment) == []


def test_nor_does_the_head_of_a_cluster(requests_of_a_head, tmp_path):
    assert requests_of_a_head(ray_settings(ClusterNode(tmp_path, 0, "192.0.2.1")).environment) == []


def test_without_the_bootstrap_file_it_would(requests_of_a_head, tmp_path):
    environment = ray_settings(Embedded(tmp_path, 1)).environment
    (tmp_path / "ray_bootstrap_config.yaml").unlink()
    assert any("metadata" in url for url in requests_of_a_head(environment))


def test_a_token_is_required_though_ray_was_imported_with_it_disabled():
    script = (
        "import ray\n"
        "from ray._raylet import get_authentication_mode as mode, AuthenticationMode as modes\n"
        "from fairline_workers.pools.ray import session, settings\n"
        "ray.init = lambda **_: print(mode() == modes.TOKEN)\n"
        "print(mode() == modes.TOKEN)\n"
        "with session._connected(settings.Cluster('127.0.0.1:1', '127.0.0.1')): pass"
    )
    environment = os.environ | {ROUTE_VARIABLE: "0", "RAY_AUTH_MODE": "disabled"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.split() == ["False", "True"]


def test_joining_a_cluster_names_this_machine_and_keeps_the_users_token():
    environment, arguments = ray_settings(Cluster("192.0.2.1:6379", own_ip="192.0.2.7"))
    assert arguments["_node_ip_address"] == "192.0.2.7"
    assert not {"HOME", "RAY_AUTH_TOKEN"} & environment.keys()


def test_joining_a_cluster_looks_for_no_route_to_public_dns(monkeypatch, tmp_path):
    for name, value in ray_settings(Embedded(tmp_path, 1)).environment.items():
        monkeypatch.setenv(name, value)
    from ray._private import services

    connect, route, found = MagicMock(), Mock(), []
    connect().__enter__().getsockname.return_value = ("192.0.2.7", 50000)
    monkeypatch.setattr(socket, "create_connection", connect)
    monkeypatch.setattr(services, "node_ip_address_from_perspective", route)
    monkeypatch.setattr("ray.init", lambda **_: found.append(services.get_node_ip_address()))
    with ray_session("192.0.2.1:6379", None):
        assert found == ["127.0.0.1"]
    route.assert_not_called()


def test_nor_does_ray_start_with_the_hook(monkeypatch, tmp_path):
    for name, value in ray_settings(Embedded(tmp_path, 1)).environment.items():
        monkeypatch.setenv(name, value)
    from ray._private import services

    monkeypatch.setattr(services, "node_ip_address_from_perspective", Mock(side_effect=AssertionError))
    monkeypatch.setenv(ROUTE_VARIABLE, "1")
    parameters = Mock(node_ip_address="192.0.2.7", resources=None)
    on_ray_start(parameters, True)
    assert services.node_ip_address_from_perspective(None) == "192.0.2.7"
    assert os.environ[ROUTE_VARIABLE] == "0"
    assert parameters.resources == {"TPU": 0}
