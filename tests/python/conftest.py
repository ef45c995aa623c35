"""The tests use an installed ttnsim if there is one, and else the checkout's, which runs on the launcher."""
import importlib.util
import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from samples import until

TTN = [sys.executable, "-m", "ttnsim"]

if importlib.util.find_spec("ttnsim") is None:
    SOURCES = str(Path(__file__).resolve().parents[2] / "src" / "python")
    sys.path.insert(0, SOURCES)
    os.environ["PYTHONPATH"] = SOURCES


@pytest.fixture
def simulator():
    import ttnsim

    with ttnsim.Simulator() as own:
        yield own


@pytest.fixture(scope="session")
def members(tmp_path_factory):
    """A coordinator and two workers, by the package's own `ttn` command."""
    folder = tmp_path_factory.mktemp("cluster")
    subprocess.run([*TTN, "credentials", "secrets"], cwd=folder, check=True, capture_output=True)
    processes = []

    def start(*arguments):
        with open(folder / f"{len(processes)}.log", "w") as log:
            command = [*TTN, *arguments, "--data", "data", "--credentials", "secrets"]
            processes.append(subprocess.Popen(command, cwd=folder, stderr=log))

    def addresses():
        return re.search(r"workers join at ([0-9.:]+), the API is at (https://[0-9.:]+),", (folder / "0.log").read_text())

    try:
        start("coordinator", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
        until(addresses)
        for _ in range(2):
            start("worker", "--join", addresses()[1], "--threads", "1", "--memory", "1GB")
        yield SimpleNamespace(address=addresses()[2], secrets=folder / "secrets")
    finally:
        for member in processes:
            member.kill()
            member.wait()
