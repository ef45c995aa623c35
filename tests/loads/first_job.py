"""Times the first three jobs of a new cluster that has been idle for a moment, on one worker and on two."""

import json
import sys
import time
from pathlib import Path
from typing import Any

from loopback import Cluster

LAYER = "rx(0.6) q;" + "".join(f"rzz(0.9) q[{k}], q[{k + 1}];" for k in sorted(range(59), key=lambda k: k % 2))
job: dict[str, Any] = {"source": "OPENQASM 3.0; qubit[60] q;" + 7 * LAYER, "noise": {"two_qubit": 0.01}, "shots": 300, "seed": 1}
if len(sys.argv) == 3:  # A circuit, and one of Aer's noise models.
    job |= {"source": Path(sys.argv[1]).read_text(), "noise": json.loads(Path(sys.argv[2]).read_text())}

for workers in (1, 2):
    with Cluster(workers) as members:
        members.await_warm_up()
        time.sleep(1)  # .NET optimizes the warmed code in the background.
        seconds = []
        for _ in range(3):
            started = time.monotonic()
            members.result(members.submit(job))
            seconds.append(time.monotonic() - started)
        print(f"{workers} worker(s):", ", ".join(f"{taken:.2f} s" for taken in seconds))
