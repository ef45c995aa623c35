"""How the engine finds scipy-openblas32. A library built here stands in for it, and forwards to an ordinary OpenBLAS."""
import ctypes.util
import json
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import ttnsim
from samples import brickwork
from ttnsim._openblas import scipy_openblas

BUNDLED = Path(ttnsim.__file__).parent / "engine" / "openblas"
ALGEBRA = Path(__file__).resolve().parents[2] / "src" / "Ttn.Numerics" / "Algebra"
ROUTINES = re.findall(r'Resolve\("(\w+)"\)', (ALGEBRA / "OpenBlas.cs").read_text(encoding="utf-8"))
JOB = {"circuit": brickwork(16, 20), "observables": ["Z0 Z11", "X5"], "tree": "chain", "max_bond": 48}

# Words and real numbers travel in separate registers, so one signature with enough of both forwards every routine.
FORWARDER = r"""
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#define WORDS(T) T a, T b, T c, T d, T e, T f, T g, T h, T i, T j, T k, T l, \
                 T m, T n, T o, T p, T q, T r, T s, T t, T u, T v, T w, T x
#define REALS(T) T alpha, T beta
#define FORWARD(name) long scipy_##name(WORDS(long), REALS(double)) { \
    static long (*target)(WORDS(long), REALS(double)); \
    if (!target) { \
        FILE *log = fopen(getenv("FORWARDED_CALLS"), "a"); \
        fprintf(log, "%s %d\n", #name, (int)a); \
        fclose(log); \
        target = dlsym(dlopen(OPENBLAS, RTLD_NOW), #name); \
    } \
    return target(WORDS(), REALS()); \
}
"""


def system_program(name):
    """The test of the installed wheel has no system folder on its PATH."""
    return shutil.which(name, path=os.environ.get("PATH", "") + os.pathsep + os.defpath)


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A scipy_openblas32 with an empty lib folder. It is laid out as the real one is, and fails if it is imported."""
    folder = tmp_path / "site für Schrödinger" / "scipy_openblas32"
    (folder / "lib").mkdir(parents=True)
    (folder / "__init__.py").write_text("raise OSError('the library cannot be loaded')")
    monkeypatch.syspath_prepend(folder.parent)
    monkeypatch.delitem(sys.modules, "scipy_openblas32", raising=False)
    monkeypatch.delenv("TTN_OPENBLAS", raising=False)
    monkeypatch.delenv("TTN_BACKEND", raising=False)
    yield folder
    sys.modules.pop("scipy_openblas32", None)


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """Gives the routines that were called through the forwarder, each with the first argument of its first call."""
    log = tmp_path / "calls.txt"
    log.touch()
    monkeypatch.setenv("FORWARDED_CALLS", str(log))
    return lambda: dict(line.split() for line in log.read_text().splitlines())


def build_forwarder(package, routines=ROUTINES):
    compiler, openblas = system_program("cc"), ctypes.util.find_library("openblas")
    if platform.system() != "Linux" or not compiler or not openblas:
        pytest.skip("the forwarding library needs Linux, a C compiler and the system's OpenBLAS")
    names = [*routines, "openblas_get_config", "openblas_get_parallel", "openblas_set_num_threads"]
    library = package / "lib" / "libscipy_openblas.so"
    subprocess.run(
        [compiler, "-shared", "-fPIC", f'-DOPENBLAS="{openblas}"', "-o", library, "-x", "c", "-", "-ldl"],
        input=FORWARDER + "".join(f"FORWARD({name})\n" for name in names), text=True, check=True,
        env={**os.environ, "PATH": os.defpath})
    return library


def run_job():
    with ttnsim.Simulator() as simulator:
        return simulator.run(**JOB)


@pytest.fixture(scope="module")
def expected():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TTN_BACKEND", "mathnet")
        return pytest.approx(run_job().observables, abs=1e-8)


@pytest.mark.parametrize(
    "name", ["libscipy_openblas.so", "libscipy_openblas.dylib", "libscipy_openblas.dll", "scipy_openblas.dll"])
def test_the_library_is_found_among_its_neighbours_without_an_import(package, name):
    for file in (name, "libgfortran-040039e1.so.5.0.0", "libgcc_s.1.1.dylib", "libscipy_openblas.lib"):
        (package / "lib" / file).touch()

    assert scipy_openblas() == package / "lib" / name


def test_the_package_is_asked_if_the_library_is_not_in_its_usual_folder(package, tmp_path):
    (tmp_path / "libscipy_openblas.so").touch()
    (package / "__init__.py").write_text(f"def get_lib_dir(): return {ascii(str(tmp_path))}")

    assert scipy_openblas() == tmp_path / "libscipy_openblas.so"


def test_a_broken_package_counts_as_missing(package):
    assert scipy_openblas() is None


def test_the_variable_chooses_a_library_with_prefixed_names_and_it_is_held_to_one_thread(package, calls, expected, monkeypatch):
    monkeypatch.setenv("TTN_OPENBLAS", str(build_forwarder(package).rename(package / "chosen.so")))
    (package / "lib" / "libscipy_openblas.so").touch()

    result = run_job()

    assert (result.backend, result.observables) == ("openblas", expected)
    assert calls()["openblas_set_num_threads"] == "1"
    assert calls().keys() & ROUTINES


def test_the_package_is_used_unless_the_wheel_has_its_own_openblas(package, calls, expected):
    build_forwarder(package)

    result = run_job()

    assert (result.backend, result.observables) == ("openblas", expected)
    assert bool(calls().keys() & ROUTINES) != BUNDLED.is_dir()


def test_the_command_uses_the_package_too(package, calls, monkeypatch):
    build_forwarder(package)
    monkeypatch.setenv("PYTHONPATH", str(package.parent), prepend=os.pathsep)

    output = subprocess.check_output([sys.executable, "-m", "ttnsim", "run", "-", "--json"], input=JOB["circuit"].encode())

    assert json.loads(output)["backend"] == "openblas"
    assert bool(calls()) != BUNDLED.is_dir()


def test_a_library_that_lacks_a_routine_is_not_used(package, calls, expected, monkeypatch):
    monkeypatch.setenv("TTN_OPENBLAS", str(build_forwarder(package, [name for name in ROUTINES if name != "zgesvd_"])))

    result = run_job()

    assert (result.backend, result.observables) == ("mathnet", expected)
    assert not calls().keys() & ROUTINES


def test_a_file_that_is_no_library_is_passed_over(package, expected, monkeypatch):
    usual = run_job().backend
    monkeypatch.setenv("TTN_OPENBLAS", str(package / "__init__.py"))

    result = run_job()

    assert (result.backend, result.observables) == (usual, expected)
