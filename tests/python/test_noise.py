"""Noise models, in each form that a call takes."""
import json

import numpy as np
import pytest
from samples import BELL

import ttnsim
from ttnsim._batch import Batch

DAMPING = {"errors": [{
    "type": "qerror", "operations": ["x"], "probabilities": [1.0],
    "instructions": [[{"name": "kraus", "qubits": [0], "params": np.array([[[1, 0], [0, 0.8]], [[0, 0.6j], [0, 0]]])}]],
}]}
SHORT = {"one_qubit": 0.25}


class Model:
    def to_dict(self, serializable=False):
        return SHORT if serializable else None


def test_a_model_may_be_a_dict_a_text_a_file_or_anything_that_gives_its_dict(tmp_path):
    path = tmp_path / "noise.json"
    path.write_text(json.dumps(SHORT))
    for noise, value in ((DAMPING, -0.28), (SHORT, -0.75), (json.dumps(SHORT), -0.75), (path, -0.75), (Model(), -0.75)):
        assert ttnsim.run("qreg q[1]; x q;", noise=noise, observables="Z0").observables["Z0"] == pytest.approx(value)


def test_a_bad_model_names_the_way_to_its_fault():
    bad = {"errors": [{"type": "roerror", "operations": ["measure"], "probabilities": [[0.9, 0.2], [0, 1]]}]}
    with pytest.raises(ValueError, match=r"errors\[0\].probabilities\[0\]: these probabilities add up to 1.1"):
        ttnsim.run(BELL, noise=bad)


def test_behind_a_handle_of_qiskits_a_model_that_misses_the_circuit_is_warned_of():
    batch = Batch(None, {"noise_model": DAMPING})
    with pytest.warns(ttnsim.TtnWarning, match="touches no gate"):
        batch.wait(lambda: batch.run(BELL))
