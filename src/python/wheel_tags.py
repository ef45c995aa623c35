"""The platform tag of a wheel, read from the binaries of its engine."""
from __future__ import annotations

import json
import re
from pathlib import Path

ELF = b"\x7fELF"
MACH_O = (b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")  # For one processor, and for several.


def platform_tag(engine: Path) -> str:
    # The name ends in .NET's runtime identifier, as in ".NETCoreApp,Version=v10.0/linux-arm64".
    target: str = json.loads((engine / "Ttn.Cli.deps.json").read_bytes())["runtimeTarget"]["name"]
    processor = target.rpartition("-")[2]
    if (engine / "Ttn.Cli.exe").exists():
        return {"x64": "win_amd64", "x86": "win32"}.get(processor, f"win_{processor}")
    if libraries := files_starting_with(engine, MACH_O):
        return macos_tag(libraries, {"x64": "x86_64"}.get(processor, processor))
    machine = {"x64": "x86_64", "arm64": "aarch64", "arm": "armv7l"}.get(processor, processor)
    return linux_tag(files_starting_with(engine, (ELF,)), machine)


def files_starting_with(folder: Path, signatures: tuple[bytes, ...]) -> list[Path]:
    return [path for path in folder.rglob("*") if path.is_file() and path.read_bytes().startswith(signatures)]


def linux_tag(binaries: list[Path], machine: str) -> str:
    """Names the newest glibc of which any of the binaries asks for a symbol."""
    needs = [int(minor) for path in binaries for minor in re.findall(rb"GLIBC_2\.(\d+)", path.read_bytes())]
    return f"manylinux_2_{max(needs)}_{machine}" if needs else f"linux_{machine}"


def macos_tag(binaries: list[Path], machine: str) -> str:
    """Names the oldest macOS that loads all the binaries. Refuses an unsigned one for ARM, which macOS would kill."""
    from macholib import MachO, mach_o  # Imported here, so that the other wheels build without it.

    oldest = 0
    for path in binaries:
        for header in MachO.MachO(str(path), allow_unknown_load_commands=True).headers:
            commands = {load.cmd: command for load, command, _ in header.commands}
            if mach_o.CPU_TYPE_NAMES[header.header.cputype] == "ARM64" and mach_o.LC_CODE_SIGNATURE not in commands:
                raise RuntimeError(f"{path.name} has no code signature, without which macOS does not run it on ARM")
            build = commands.get(mach_o.LC_BUILD_VERSION)
            oldest = max(oldest, build.minos if build else commands[mach_o.LC_VERSION_MIN_MACOSX].version)
    major, minor = oldest >> 16, oldest >> 8 & 0xFF
    if major >= 11 and minor:  # From macOS 11 on, pip accepts only tags with a minor version of 0.
        major, minor = major + 1, 0
    return f"macosx_{major}_{minor}_{machine}"
