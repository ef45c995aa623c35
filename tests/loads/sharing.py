"""Times a large job alone, beside small ones, and with a worker that joins; and batches on one worker and on two."""

import time
from typing import Any

from loopback import ROOT, Cluster

LARGE = {"source": (ROOT / "examples" / "brickwork-64.qasm").read_text(), "max_bond": 256, "tree": "chain", "seed": 1}
SMALL = {"source": (ROOT / "examples" / "treelike-37.qasm").read_text()}
LAYER = "rx(a) q;" + "".join(f"rzz(0.9) q[{k}], q[{k + 1}];" for k in sorted(range(59), key=lambda k: k % 2))
CHAIN = "OPENQASM 3.0; input float a; qubit[60] q; bit[60] c;"
BATCHED: dict[str, dict[str, Any]] = {
    "noise": {"source": CHAIN + 5 * LAYER, "inputs": {"a": 0.6}, "noise": {"two_qubit": 0.01}, "shots": 1000},
    "dynamic": {"source": CHAIN + 2 * LAYER + "c[0:15] = measure q[20:35];" + 3 * LAYER, "inputs": {"a": 1}, "shots": 1000},
    "sweep": {"source": CHAIN + 5 * LAYER, "inputs": [{"a": 0.5 + k / 1000} for k in range(400)], "shots": 100},
}


def timed(cluster: Cluster, job: dict[str, Any]) -> tuple[float, Any]:
    started = time.monotonic()
    result = cluster.result(cluster.submit(job))
    return time.monotonic() - started, result


def beside_small_jobs(cluster: Cluster) -> tuple[float, list[float], Any]:
    started, large, waits = time.monotonic(), cluster.submit(LARGE), []
    while cluster.call(f"/v1/jobs/{large}?wait=1")["state"] != "done":
        waits.append(timed(cluster, SMALL)[0])
    return time.monotonic() - started, waits, cluster.result(large)


def warm_batches(cluster: Cluster) -> dict[str, float]:
    return {name: min(timed(cluster, job)[0] for _ in range(2)) for name, job in BATCHED.items()}


with Cluster(1) as members:
    one = warm_batches(members)
    alone, expected = timed(members, LARGE)
    began, growing = time.monotonic(), members.submit(LARGE)
    time.sleep(1)
    members.add_worker()
    moved = members.result(growing)
    print(f"large, one worker: {alone:.1f} s; as a second joins: {time.monotonic() - began:.1f} s")
    print(*members.call(f"/v1/jobs/{growing}")["events"], sep="\n")
    both = timed(members, LARGE)[0]
    shared, small, result = beside_small_jobs(members)
    print(f"large, two workers: {both:.1f} s; beside {len(small)} small jobs: {shared:.1f} s, each in up to {max(small):.2f} s")
    assert expected["counts"] == moved["counts"] == result["counts"]
    for kind, seconds in warm_batches(members).items():
        print(f"{kind}: {one[kind]:.1f} s on one worker, {seconds:.1f} s on two, {one[kind] / seconds:.2f} times as fast")
