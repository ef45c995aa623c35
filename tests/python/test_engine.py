"""The life of the engine's process."""
import gc
import math
import multiprocessing
import os
import pty
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import ttnsim
from samples import BELL, ENDLESS, PATIENCE, TURN, until
from ttnsim._batch import Batch

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks at processes through /proc")


def engine_of(simulator):
    simulator.run(BELL)
    return simulator._engine._process.pid


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def z_of(theta):
    return ttnsim.run(TURN, inputs={"theta": theta}, observables=["Z1"]).observables["Z1"]


def script(code, **streams):
    return subprocess.Popen([sys.executable, "-c", code], cwd=Path(__file__).parent, text=True, start_new_session=True, **streams)


def test_one_engine_serves_all_calls_and_listens_on_no_port(simulator):
    assert simulator._engine is None
    pid = engine_of(simulator)

    assert engine_of(simulator) == pid
    assert not [fd for fd in Path(f"/proc/{pid}/fd").iterdir() if os.readlink(fd).startswith("socket:")]
    unfinished = simulator.submit(**ENDLESS)
    simulator.close()
    assert has_ended(pid)
    with pytest.raises(ttnsim.CancelledError):
        unfinished.result(PATIENCE)


def test_an_engine_ends_when_nothing_holds_its_simulator():
    pid = engine_of(ttnsim.Simulator())
    gc.collect()

    until(lambda: has_ended(pid))


def test_a_cancelled_job_frees_the_engine_for_the_one_behind_it(simulator):
    long, short = simulator.submit(**ENDLESS), simulator.submit(BELL, shots=5)
    until(lambda: long.progress)
    with pytest.raises(TimeoutError):
        short.result(timeout=0.05)

    long.cancel()

    assert sum(short.result(PATIENCE).counts.values()) == 5
    with pytest.raises(ttnsim.CancelledError):
        long.result(PATIENCE)


def test_when_the_engine_dies_the_call_raises_and_the_next_starts_another(simulator):
    pid, job = engine_of(simulator), simulator.submit(**ENDLESS)

    os.kill(pid, signal.SIGKILL)

    with pytest.raises(ttnsim.EngineError, match="signal 9"):
        job.result(PATIENCE)
    assert engine_of(simulator) != pid


def test_calls_from_many_threads_get_their_own_answers():
    angles = [k / 50 for k in range(200)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(z_of, angles)) == pytest.approx([math.cos(a) for a in angles])


def test_forked_children_get_engines_of_their_own_while_the_parents_is_busy():
    job = ttnsim.simulator.shared.submit(**ENDLESS)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(z_of, [1, 2, 3]).get(PATIENCE) == pytest.approx([math.cos(a) for a in (1, 2, 3)])
    job.cancel()

    assert z_of(0.5) == pytest.approx(math.cos(0.5))


def test_the_engine_ends_when_python_is_killed_though_a_forked_child_lives_on():
    with script("""
import os, sys, ttnsim, samples
simulator = ttnsim.Simulator()
job = simulator.submit(**samples.ENDLESS)
samples.until(lambda: job.progress)
if os.fork() == 0:
    print(simulator._engine._process.pid, flush=True)
sys.stdin.read()
""", stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
        pid = int(python.stdout.readline())

        python.kill()

        until(lambda: has_ended(pid))


def test_a_terminal_shows_a_bar_and_ctrl_c_cancels_only_the_job():
    screen, terminal = pty.openpty()
    with script("""
import os, signal, ttnsim, samples
signal.signal(signal.SIGINT, signal.default_int_handler)
os.environ["TERM"] = "xterm"
ttnsim.run(samples.BELL)
before = ttnsim.simulator.shared._engine
try:
    ttnsim.run(**samples.ENDLESS)
except KeyboardInterrupt:
    print(ttnsim.run("qreg q[1]; x q;", shots=3).counts, ttnsim.simulator.shared._engine is before)
""", stdout=subprocess.PIPE, stderr=terminal) as python:
        os.close(terminal)
        shown = b""
        while b"fidelity" not in shown:
            shown += os.read(screen, 4096)

        os.killpg(python.pid, signal.SIGINT)

        assert python.communicate(timeout=PATIENCE)[0] == "{'1': 3} True\n"
    os.close(screen)
    assert b" gates [" in shown


def test_a_batch_warns_once_of_a_low_fidelity_and_takes_aers_names(simulator):
    batch = Batch(simulator, {"matrix_product_state_max_bond_dimension": 1, "tree": "chain"})
    result = batch.run(BELL)

    with pytest.warns(ttnsim.FidelityWarning, match="about 0.5"):
        assert batch.wait(lambda: result).max_bond == 1
    with pytest.raises(ValueError, match="the same option"):
        Batch(simulator, {"matrix_product_state_truncation_threshold": 0.1, "cutoff": 0.2})


def test_a_cancelled_batch_stops_its_job_and_starts_no_other(simulator):
    batch = Batch(simulator, {"max_bond": ENDLESS["max_bond"], "tree": "chain"})
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(batch.run, ENDLESS["circuit"])
        time.sleep(0.2)

        batch.cancel()

        assert isinstance(running.exception(PATIENCE), ttnsim.CancelledError)
    with pytest.raises(ttnsim.CancelledError):
        batch.run(BELL)
