"""What goes in and what comes out."""
import functools
import math
import pickle
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
import ttnsim
from samples import BELL, TURN, brickwork


def test_every_output_of_a_bell_pair():
    result = ttnsim.run(
        BELL, shots=np.int64(200), seed=1, observables="X0 X1", amplitudes=["11"], probabilities=range(2), statevector=np.True_)

    assert result.counts.keys() == {"00", "11"} and sum(result.counts.values()) == 200
    assert result.observables == pytest.approx({"X0 X1": 1}) and result.observable_errors["X0 X1"] < 1e-7
    assert result.amplitudes["11"] == pytest.approx(0.5 ** 0.5)
    assert result.probabilities == pytest.approx({"00": 0.5, "11": 0.5})
    assert np.allclose(result.statevector, [0.5 ** 0.5, 0, 0, 0.5 ** 0.5])
    assert (result.fidelity, result.seed, result.results) == (1.0, 1, [])
    assert pickle.loads(pickle.dumps(result)).counts == result.counts


def test_paths_are_read_as_the_command_line_reads_them(tmp_path):
    (tmp_path / "turn.qasm").write_text('OPENQASM 3.0; include "g.inc"; input float theta; qubit q; g(theta) q;', "utf-16")
    (tmp_path / "g.inc").write_text("gate g(a) q { ry(a) q; }")
    (tmp_path / "rows.csv").write_text("sep=;\ntheta;\n0,5;\n2;\n")
    (tmp_path / "sums.txt").write_text("Z0\nX0\n")

    rows = ttnsim.run(tmp_path / "turn.qasm", inputs=tmp_path / "rows.csv", observables=tmp_path / "sums.txt").results

    assert [row.observables for row in rows] == [pytest.approx({"Z0": math.cos(a), "X0": math.sin(a)}) for a in (0.5, 2)]


@pytest.mark.parametrize("kind", ["complex128", "complex64", "float64", "float32", "int64", "int32"])
def test_a_vector_of_any_common_type_is_an_initial_state(tmp_path, kind):
    np.save(tmp_path / "start.npy", np.array([[0], [0], [-1], [0]], kind))

    for start in (tmp_path / "start.npy", [0, 0, -1, 0]):
        assert np.allclose(ttnsim.run("qreg q[2]; x q[0];", initial_state=start, statevector=True).statevector, [0, 0, 0, -1])


def test_an_evolution_goes_on_in_one_file_and_writes_a_report(tmp_path):
    state = tmp_path / "state.ttn"
    ttnsim.run(TURN, inputs={"theta": 1}, save=state)

    result = ttnsim.run(
        "qreg q[2]; cx q[0], q[1];", initial_state=str(state), save=state, report=tmp_path / "run.html", observables=["X0"])

    assert result.observables["X0"] == pytest.approx(math.sin(1))
    assert "<svg" in (tmp_path / "run.html").read_text()


def test_queued_stages_each_start_from_what_the_one_before_has_saved(simulator, tmp_path):
    state = tmp_path / "state.ttn"
    simulator.submit("qreg q[1];", save=state)

    jobs = [simulator.submit("qreg q[1]; rx(0.1) q;", initial_state=state, save=state, observables="Z0") for _ in range(30)]

    assert [job.result().observables["Z0"] for job in jobs] == pytest.approx(np.cos(0.1 * np.arange(1, 31)))


def test_a_tree_may_be_a_long_chain_of_lists():
    assert ttnsim.run("qreg q[200]; h q;", tree=functools.reduce(lambda rest, q: [q, rest], range(1, 200), [0])).nodes == 200


def test_a_time_may_be_a_timedelta():
    assert ttnsim.run(BELL, time=timedelta(seconds=30)).convergence == [{"max_bond": 4, "fidelity": 1}]


@pytest.mark.parametrize(("circuit", "options", "words"), [
    (BELL + " nosuchgate q[0];", {}, "circuit.qasm:1:35: unknown gate 'nosuchgate'"),
    (BELL, {"shotz": 5}, "did you mean 'shots'"),
    (BELL, {"shots": -1}, '"shots" needs a whole number'),
    (BELL, {"save": True}, "needs the path"),
    (BELL, {"initial_state": "nowhere.npy"}, "no such file"),
    (BELL, {"initial_state": [[1, 0], [0, 0]]}, "'initial_state': it has several axes"),
    (BELL, {"save": "a\0b"}, "null character"),
    (TURN, {"inputs": [{"theta": 1}, {"theta": math.nan}]}, r"inputs\[1\].theta cannot be sent"),
    (TURN, {"inputs": [{"theta": 1}, {"teta": 2}]}, r"row 2 of 2 \(inputs\[1\]\).*'theta' has no value"),
    ("bell.qasm", {}, "pathlib.Path"),
    ("\ud800", {}, "not valid JSON"),
    (Path("nowhere.qasm"), {}, "no such file"),
    (7, {}, "not int"),
])
def test_bad_input_is_a_value_error_that_names_the_cause(circuit, options, words):
    with pytest.raises(ValueError, match=words):
        ttnsim.run(circuit, **options)


def test_a_state_too_large_for_the_budget_is_a_memory_error():
    with ttnsim.Simulator(memory="1MB") as small, pytest.raises(MemoryError, match="budget (is|of) 1 MB"):
        small.run(brickwork(30, 40), tree="chain")


def test_a_bad_setting_is_bad_input():
    with pytest.raises(ValueError, match="--memory"):
        ttnsim.Simulator(memory="lots").run(BELL)


def test_a_result_shows_its_tree_and_keeps_text_as_text():
    result = ttnsim.run(brickwork(12, 4), tree="chain", observables=["Z0"])
    result.notes.append("<script>")

    page = result._repr_html_()

    assert page.count("<circle") == 12 and "&lt;script&gt;" in page and "<script" not in page
    assert "2 rows" in ttnsim.run(TURN, inputs=[{"theta": 1}, {"theta": 2}], observables=["Z0"])._repr_html_()
