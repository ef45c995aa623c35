"""Runs one job on sixteen workers, and sets the messages and bytes on each link between them beside the cost model's."""

import json
import time
from collections import Counter

from loopback import ROOT, Cluster, ttn

WORKERS, BOND, CIRCUIT = 16, 256, ROOT / "examples" / "brickwork-64.qasm"

plan = json.loads(ttn("plan", CIRCUIT, "--tree", "chain", "--max-bond", BOND, "--shots", 1, "--json"))
with Cluster(WORKERS) as cluster:
    job = {"source": CIRCUIT.read_text(), "tree": "chain", "max_bond": BOND, "shots": 1, "fidelity_check": False, "details": True}
    result = cluster.result(cluster.submit(job))
    time.sleep(3)  # The workers report once a second.
    measured = [cluster.metric(f"ttn_link_{what}_total") for what in ("messages", "bytes")]

# The model has one message up and one down for each gate that crosses an edge, and for the outputs.
held = [node["worker"] for node in result["details"]["nodes"]]
messages, size = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
for edge in plan["edges"]:
    if (link := (held[edge["parent"]], held[edge["node"]]))[0] != link[1]:
        messages[link] += 2 * (edge["crossing_gates"] + 1)
        size[link] += edge["bytes"]
print(f"{len(set(held))} workers, {result['seconds']['simulate']:.1f} s, notes: {result['notes']}")
print("| Link | Messages | Predicted | MB | Predicted |\n|---|---|---|---|---|")
for number, link in enumerate(messages, 1):
    count, sent = (counters.pop(link, 0) + counters.pop(link[::-1], 0) for counters in measured)
    print(f"| {number} | {count:.0f} | {messages[link]} | {sent / 1e6:.1f} | {size[link] / 1e6:.1f} |")
print(f"| All others, those to the coordinator among them | {sum(measured[0].values()):.0f} | 0 "
      f"| {sum(measured[1].values()) / 1e6:.1f} | 0 |")
