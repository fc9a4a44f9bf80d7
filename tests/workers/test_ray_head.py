"""Which troubles with the head mean that Ray is lost for good. No Ray is started."""

from unittest.mock import MagicMock, Mock

import pytest

from fairline_workers.pools.ray.settings import ROUTE_VARIABLE


@pytest.fixture
def client():
    client = MagicMock()
    own_node = Mock(state=0, ALIVE=0, resources_total={"CPU": 2.0})
    client.get_all_node_info.return_value = {b"\x01": own_node}
    return client


@pytest.fixture
def head(client, monkeypatch):
    monkeypatch.setenv(ROUTE_VARIABLE, "0")
    from fairline_workers.pools.ray import head

    ray = Mock(**{"get_runtime_context.return_value.get_node_id.return_value": "01"})
    ray._private.worker.global_worker = Mock(gcs_client=client, node=Mock(dead_processes=list))
    monkeypatch.setattr(head, "ray", ray)
    return head.Head()


def losses_at_one_glance(head):
    losses = []
    head.watch(Mock(wait=Mock(side_effect=[False, True])), losses.append)
    return losses


def test_a_silent_head_is_given_up_only_after_a_while_and_not_once_it_answers(head, client, monkeypatch):
    client.get_all_resource_usage.side_effect = TimeoutError
    with pytest.raises(TimeoutError):
        head.cpus_by_node()
    assert losses_at_one_glance(head) == []
    monkeypatch.setattr("fairline_workers.pools.ray.head._SILENCE_SECONDS", 0)
    assert losses_at_one_glance(head) == ["the Ray head has not answered for 0 s"]
    client.get_all_resource_usage.side_effect = None
    assert head.cpus_by_node() == {"01": (2, 0)}
    assert losses_at_one_glance(head) == []


def test_a_driver_is_lost_with_its_node(head, client):
    client.get_all_node_info()[b"\x01"].state = 1
    assert head.cpus_by_node() == {}
    assert losses_at_one_glance(head) == ["the Ray node of this process has died"]
