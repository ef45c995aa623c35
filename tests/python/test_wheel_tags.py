"""The platform tag of a wheel, from small binaries that hold only the headers which it is read from."""
import json
import runpy
import struct
from pathlib import Path

import pytest

platform_tag = runpy.run_path(str(Path(__file__).resolve().parents[2] / "src" / "python" / "wheel_tags.py"))["platform_tag"]


def tag_of(folder, runtime, files):
    (folder / "Ttn.Cli.deps.json").write_text(json.dumps({"runtimeTarget": {"name": f".NETCoreApp,Version=v10.0/{runtime}"}}))
    for name, contents in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(contents)
    return platform_tag(folder)


def arm_mach_o(major, minor, signed=True):
    """LC_BUILD_VERSION with this oldest macOS, and LC_CODE_SIGNATURE."""
    pytest.importorskip("macholib")
    commands = [struct.pack("<6I", 0x32, 24, 1, major << 16 | minor << 8, 26 << 16, 0)]
    commands += [struct.pack("<4I", 0x1D, 16, 0, 0)] if signed else []
    return struct.pack("<8I", 0xFEEDFACF, 0x0100000C, 0, 2, len(commands), sum(map(len, commands)), 0, 0) + b"".join(commands)


def test_linux_is_tagged_with_the_newest_glibc_that_a_binary_needs(tmp_path):
    files = {"Ttn.Cli": b"\x7fELF GLIBC_2.4 GLIBC_2.17", "openblas/libblas.so": b"\x7fELF GLIBC_2.34", "notes": b"GLIBC_2.99"}

    assert tag_of(tmp_path, "linux-arm64", files) == "manylinux_2_34_aarch64"


def test_windows_is_tagged_with_the_engines_processor(tmp_path):
    assert tag_of(tmp_path, "win-x64", {"Ttn.Cli.exe": b"MZ"}) == "win_amd64"


@pytest.mark.parametrize(("version", "tag"), [((13, 0), "macosx_13_0_arm64"), ((13, 3), "macosx_14_0_arm64")])
def test_macos_is_tagged_with_the_oldest_release_that_loads_every_binary(tmp_path, version, tag):
    assert tag_of(tmp_path, "osx-arm64", {"Ttn.Cli": arm_mach_o(11, 0), "libcoreclr.dylib": arm_mach_o(*version)}) == tag


def test_an_unsigned_program_for_macos_on_arm_is_refused(tmp_path):
    with pytest.raises(RuntimeError, match="Ttn.Cli has no code signature"):
        tag_of(tmp_path, "osx-arm64", {"Ttn.Cli": arm_mach_o(12, 0, signed=False)})
