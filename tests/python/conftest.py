"""The tests use an installed ttnsim if there is one, and else the checkout's, which runs on the launcher."""
import importlib.util
import os
import sys
from pathlib import Path

import pytest

if importlib.util.find_spec("ttnsim") is None:
    SOURCES = str(Path(__file__).resolve().parents[2] / "src" / "python")
    sys.path.insert(0, SOURCES)
    os.environ["PYTHONPATH"] = SOURCES


@pytest.fixture
def simulator():
    import ttnsim

    with ttnsim.Simulator() as own:
        yield own
