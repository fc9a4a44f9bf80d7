"""Jobs on Ray's real autoscaler, whose nodes are processes. Prints what it sees as JSON.

It must run in namespaces of its own, which end Ray with it: `python -m tests.deploy.autoscaled FOLDER`.
"""

import json
import os
import secrets
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np

from fairline.generator import generate
from fairline_coordinator.solver.pipeline import MonthSearch
from fairline_model.options import Options
from fairline_workers.pools.opening import open_shared_pool
from fairline_workers.pools.ray.settings import ClusterNode, ray_settings
from tests.workers.pool_tasks import CountSeats, small_problem, wait_until

MOST_NODES, CPUS_PER_NODE = 2, 2
HANG_SECONDS = 400  # On a busy machine a node can fail to start, and the autoscaler tries again.
ADDRESS, HEAD_ID = "127.0.0.1:6379", "f" * 51 + "0" * 5
CLUSTER = {
    "cluster_name": "fairline",
    "max_workers": MOST_NODES,
    "idle_timeout_minutes": 0.2,
    "upscaling_speed": 1.0,
    "auth": {},
    "docker": {},
    "file_mounts": {},
    "cluster_synced_files": [],
    "initialization_commands": [],
    "setup_commands": [],
    "head_setup_commands": [],
    "worker_setup_commands": [],
    "head_start_ray_commands": [],
    "worker_start_ray_commands": [],
    "head_node_type": "ray.head.default",
    "available_node_types": {
        "ray.head.default": {"resources": {"CPU": 0}, "node_config": {}, "max_workers": 0},
        "worker": {
            "resources": {"CPU": CPUS_PER_NODE, "TPU": 0, "object_store_memory": 200 * 2**20},
            "node_config": {},
            "min_workers": 0,
            "max_workers": MOST_NODES,
        },
    },
    "provider": {
        "type": "external",
        "module": "ray.autoscaler._private.fake_multi_node.node_provider.FakeMultiNodeProvider",
        "head_node_id": HEAD_ID,
        "gcs_address": ADDRESS,
        "use_node_id_as_ip": True,
        "disable_node_updaters": True,
        "disable_launch_config_check": True,
        "launch_multiple": True,
    },
}


def start_head(folder: Path) -> None:
    (folder / "cluster.yaml").write_text(json.dumps(CLUSTER))
    environment = ray_settings(ClusterNode(folder, 0, "127.0.0.1")).environment | {
        "RAY_FAKE_CLUSTER": "1",
        "RAY_enable_autoscaler_v2": "1",
        "RAY_CLOUD_INSTANCE_ID": HEAD_ID,
        "RAY_OVERRIDE_NODE_ID_FOR_TESTING": HEAD_ID,
    }
    options = [
        "--node-ip-address=127.0.0.1",
        "--num-cpus=0",
        "--num-gpus=0",
        '--resources={"TPU": 0}',
        f"--object-store-memory={200 * 2**20}",
        "--include-dashboard=false",
        f"--temp-dir={folder}",
        f"--autoscaling-config={folder / 'cluster.yaml'}",
    ]
    ray = Path(sys.executable).with_name("ray")
    subprocess.run(
        [ray, "start", "--head", *options], env=os.environ | environment, stdout=sys.stderr, check=True
    )


def run_jobs() -> dict:
    seen, stop, small = {}, threading.Event(), small_problem(2)
    large = small._replace(member_class=np.zeros(3200, dtype=int))
    with open_shared_pool(None, ADDRESS) as shared:
        from fairline_workers.pools.ray import pool as ray_pool

        ray_pool.IDLE_SECONDS = 1.0

        def note(moment: str) -> None:
            status = shared.describe()
            seen[moment] = {"wanted": status.wanted_workers, "nodes": status.nodes, "workers": status.workers}
            print(moment, seen[moment], file=sys.stderr)

        note("at first")
        with shared.for_job(stop, lambda _: None) as pool, pool.share(large) as team:
            wait_until(lambda: team.workers == MOST_NODES * CPUS_PER_NODE, HANG_SECONDS)
            note("large job")
            seen["roster"] = (
                MonthSearch(generate(60, seed=1), Options(), stop, lambda _: None).run(pool).status
            )
        wait_until(lambda: not shared.describe().nodes, HANG_SECONDS)
        note("idle")
        with shared.for_job(stop, lambda _: None, patience=HANG_SECONDS) as pool, pool.share(small) as team:
            team.run([CountSeats(0)])
            wait_until(lambda: team.workers == CPUS_PER_NODE, HANG_SECONDS)
            note("small job")
    return seen


if __name__ == "__main__":
    os.environ["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
    start_head(Path(sys.argv[1]))
    print(json.dumps(run_jobs()))
