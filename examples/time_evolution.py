"""A quench of a 50-spin Ising chain under a bond cap. Each stage goes on from the state that the one before has saved."""
import tempfile
from pathlib import Path

import ttnsim

SPINS, STEP, STEPS = 50, 0.1, 5

couplings = "".join(f"rzz({2 * STEP}) q[{q}], q[{q + 1}];" for first in (0, 1) for q in range(first, SPINS - 1, 2))
stage = f"qreg q[{SPINS}];" + STEPS * (couplings + f"rx({2 * STEP}) q;")
middle = f"X{SPINS // 2}"

with tempfile.TemporaryDirectory() as folder:
    state = Path(folder, "state.ttn")
    ttnsim.run(f"qreg q[{SPINS}]; h q;", tree="chain", save=state)
    for done in range(1, 6):
        result = ttnsim.run(stage, initial_state=state, save=state, observables=[middle], max_bond=32)
        value, error = result.observables[middle], result.observable_errors[middle]
        print(f"t = {done * STEPS * STEP:.1f}  <X> = {value:.6f} +- {error:.1e}  fidelity {result.fidelity:.6f}")
