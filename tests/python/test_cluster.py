"""The package's own `ttn` command as a cluster, and the same calls on it."""
import numpy as np
import pytest
import ttnsim
from samples import BELL, ENDLESS, PATIENCE, TURN, brickwork, until


@pytest.fixture(scope="module")
def cluster(members):
    with ttnsim.Simulator(members.address, credentials=members.secrets) as simulator:
        yield simulator


pytestmark = pytest.mark.filterwarnings("ignore::ttnsim.TtnWarning")


def test_a_cluster_gives_the_local_answers_from_a_vector(cluster):
    start = np.random.default_rng(1).normal(size=256)
    job = {"initial_state": start / np.linalg.norm(start), "tree": "chain", "seed": 3, "shots": 50, "probabilities": [5, 0]}

    there, here = (on.run(brickwork(8, 3), statevector=True, **job) for on in (cluster, ttnsim))

    assert (there.counts, there.probabilities) == (here.counts, here.probabilities)
    assert np.array_equal(there.statevector, here.statevector)
    assert there.details["nodes"][0]["worker"]


def test_a_sweep_on_a_cluster_has_the_local_rows(cluster):
    there, here = (on.run(TURN, inputs=[{"theta": k} for k in range(6)], shots=30, seed=2).results for on in (cluster, ttnsim))

    assert [row.counts for row in there] == [row.counts for row in here]


def test_errors_and_cancelling_are_the_same_on_a_cluster(cluster):
    with pytest.raises(ValueError, match="unknown gate"):
        cluster.run(BELL + "nosuchgate q;")
    job = cluster.submit(**ENDLESS)
    until(lambda: job.progress)

    job.cancel()

    with pytest.raises(ttnsim.CancelledError):
        job.result(PATIENCE)
    assert cluster.submit(BELL, observables=["Z0 Z1"]).result(PATIENCE).observables["Z0 Z1"] == pytest.approx(1)
