"""Sends 5,000 small jobs from eight clients to two workers, checks each answer, and prints the members' memory on the way."""

import math
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

from loopback import Cluster

JOBS, CLIENTS, STAGE = 5000, 8, 500
CHAIN = "".join(f"cx q[{k}], q[{k + 1}];" for k in range(11))


def answer_time(cluster: Cluster, number: int) -> float:
    """Every fourth job is dynamic, and every fourth is noisy."""
    angle, kind, started = number / 1000, number % 4, time.monotonic()
    source = f"qreg q[12]; creg c[1]; ry({angle}) q[0]; {CHAIN}" + "h q[5]; measure q[5] -> c[0]; x q[5];" * (kind == 1)
    job = {"source": source, "observables": ["Z1"], "noise": {"one_qubit": 0.1} if kind == 2 else None}
    value = cluster.result(cluster.submit(job | {"shots": 100} if kind in (0, 1) else job))["observables"]["Z1"]
    assert abs(value - math.cos(angle) * (0.9 if kind == 2 else 1)) < 1e-9, (number, value)
    return time.monotonic() - started


with Cluster(2) as members, ThreadPoolExecutor(CLIENTS) as clients:
    print("| Jobs | Jobs a second | Median s | Slowest s | Coordinator MB | Workers MB |\n|---|---|---|---|---|---|")
    for first in range(0, JOBS, STAGE):
        began = time.monotonic()
        times = list(clients.map(answer_time, [members] * STAGE, range(first, first + STAGE)))
        sizes = [", ".join(f"{size / 1e6:.0f}" for size in members.metric(f"ttn_{role}_memory_resident_bytes").values())
                 for role in ("coordinator", "worker")]
        print(f"| {first + STAGE} | {STAGE / (time.monotonic() - began):.0f} | {statistics.median(times):.2f} | {max(times):.2f} "
              f"| {sizes[0]} | {sizes[1]} |", flush=True)
