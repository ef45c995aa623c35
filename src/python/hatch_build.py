"""Puts the engine into the wheel, and the engine's sources into the sdist."""
from __future__ import annotations

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE))  # Hatchling loads this file by its path.

from wheel_tags import platform_tag  # noqa: E402

IN_SDIST = "engine-sources"
ROOT = HERE / IN_SDIST if (HERE / IN_SDIST).is_dir() else HERE.parent.parent

# Debuggers' and tracers' libraries, other collectors, the bridge to ICU, and a database that sharding could keep its state in.
UNUSED = (
    "createdump*", "*mscordaccore*", "*mscordbi.*", "*DiaSymReader.Native.*", "*clrgc*", "*coreclrtraceptprovider.*",
    "*Globalization.Native.*", "*lmdb.*", "*.xml",
)

# pyproject.toml asks for it on every system but Linux. A wheel for Linux needs it only if it was built on another platform.
SCIPY_OPENBLAS = "scipy-openblas32>=0.3.28"

# What every Linux has, by the manylinux standard.
ON_EVERY_LINUX = re.compile(r"lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so")


class Version(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        metadata["version"] = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")


class Engine(BuildHookInterface):
    scratch: Path | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "sdist":
            for path in (*ROOT.glob("src/Ttn*"), *ROOT.glob("*.props"), ROOT / "hocon", ROOT / "LICENSE", ROOT / "README.md"):
                build_data["force_include"][str(path)] = f"{IN_SDIST}/{path.relative_to(ROOT).as_posix()}"
        elif version != "editable":  # That one runs the checkout's launcher.
            self.scratch = Path(tempfile.mkdtemp(prefix="ttnsim-build-"))
            artifacts, engine = self.scratch / "artifacts", self.scratch / "engine"
            runtime = os.environ.get("TTN_WHEEL_RUNTIME", "")
            publish(artifacts, engine, runtime)
            credit_packages(artifacts, engine, self.metadata.core.license)
            if is_this_linux(runtime):
                bundle_openblas(engine)
            elif runtime.startswith("linux"):
                build_data["dependencies"].append(SCIPY_OPENBLAS)
            build_data["force_include"][str(engine)] = "ttnsim/engine"
            build_data.update(pure_python=False, tag=f"py3-none-{platform_tag(engine)}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.scratch:
            shutil.rmtree(self.scratch)


def output_of(*command: str | Path) -> str:
    """Empty if the command is missing or fails."""
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return ""


def is_this_linux(runtime: str) -> bool:
    """Whether the wheel is for the Linux that builds it, so that the system's OpenBLAS fits the engine."""
    processor = {"x86_64": "x64", "aarch64": "arm64"}.get(platform.machine(), platform.machine())
    own = f"linux-{processor}" if platform.libc_ver()[0] == "glibc" else f"linux-musl-{processor}"
    return sys.platform == "linux" and runtime in ("", own)


def publish(artifacts: Path, engine: Path, runtime: str) -> None:
    """For a runtime identifier of .NET, or for this machine if that is empty."""
    if runtime and not re.fullmatch(r"(linux|linux-musl|osx|win)-\w+", runtime):
        raise RuntimeError(f"{runtime!r} is not a runtime identifier such as linux-x64, linux-arm64, osx-arm64 or win-x64")
    if os.name == "nt" and runtime and not runtime.startswith("win"):
        raise RuntimeError(f"a wheel for {runtime} cannot be built on Windows, which cannot mark its engine as executable")
    if not shutil.which("dotnet"):
        raise RuntimeError("building ttnsim needs the .NET SDK 10 or newer, with `dotnet` on the PATH; a built wheel does not")
    target = ["--runtime", runtime] if runtime else ["--use-current-runtime"]
    subprocess.run(
        ["dotnet", "publish", ROOT / "src" / "Ttn.Cli", "--configuration", "Release", "--artifacts-path", artifacts,
         "--output", engine, *target, "--self-contained", "--disable-build-servers", "--nologo",
         "-p:ForWheel=true", "-p:DebugType=none", "-p:RunAnalyzers=false"],
        check=True, stdout=sys.stderr)
    for pattern in UNUSED:
        for path in engine.glob(pattern):
            path.unlink()


def credit_packages(artifacts: Path, engine: Path, declared: str) -> None:
    """Copies the licences of ttn, the runtime and the published packages, and checks that the metadata has declared each."""
    (engine / "licences").mkdir()
    shutil.copy(ROOT / "LICENSE", engine / "licences" / "ttn.txt")
    assets = json.loads((artifacts / "obj" / "Ttn.Cli" / "project.assets.json").read_bytes())
    lines = []
    for library in json.loads((engine / "Ttn.Cli.deps.json").read_bytes())["libraries"]:
        place = library.removeprefix("runtimepack.").lower()
        for spec in (spec for cache in assets["packageFolders"] for spec in Path(cache, place).glob("*.nuspec")):
            fields = {child.tag.rpartition("}")[2]: child.text for child in ElementTree.parse(spec).getroot()[0]}
            licence = fields.get("license") or fields.get("licenseUrl")
            if f"{licence}:" not in declared and f": {fields['id']}." not in declared:
                raise RuntimeError(f"project.license in pyproject.toml must name the licence of {fields['id']}, {licence}")
            lines.append(f"{fields['id']} {fields['version']}: {licence}. {fields.get('copyright') or fields['authors']}\n")
            for path in spec.parent.iterdir():
                if re.match("licen[sc]e|third-party|notice", path.name, re.IGNORECASE):
                    shutil.copy(path, engine / "licences" / f"{fields['id']}.{path.name}")
    (engine / "licences" / "packages.txt").write_text("".join(lines), encoding="utf-8")
    copy_licence_texts(engine, "Apache-2.0")


def copy_licence_texts(engine: Path, *names: str) -> None:
    """The full texts to which notices refer, if the system has them."""
    for name in names:
        if (text := Path("/usr/share/common-licenses", name)).exists():
            shutil.copy(text, engine / "licences" / f"{name}.txt")


def bundle_openblas(engine: Path) -> None:
    """Copies the system's OpenBLAS and the libraries that it needs, with a list in which each follows those that it needs."""
    known = re.findall(r"libopenblasp?\.so\.0 .*=> (.+)", output_of(shutil.which("ldconfig") or "/sbin/ldconfig", "-p"))
    threaded = [path for name in known if "serial" not in str(path := Path(name).resolve())]
    if not threaded:
        raise RuntimeError("building ttnsim needs a threaded OpenBLAS for the wheel, such as Debian's libopenblas0-pthread")
    (engine / "openblas").mkdir()
    order: list[str] = []

    def add(name: str, library: Path) -> None:
        for needed, path in re.findall(r"(\S+) => (/\S+)", output_of("ldd", library)):
            if not ON_EVERY_LINUX.match(needed) and needed not in order:
                add(needed, Path(path).resolve())
        shutil.copy(library, engine / "openblas" / name)
        (engine / "licences" / f"{name}.txt").write_bytes(licence_of(library))
        order.append(name)

    add("libopenblas.so.0", threaded[0])
    (engine / "openblas" / "order.txt").write_text("".join(f"{name}\n" for name in order))
    copy_licence_texts(engine, "GPL-3", "LGPL-2.1")


def licence_of(library: Path) -> bytes:
    """From the system's package that holds it."""
    debian = output_of("dpkg-query", "--search", library).partition(":")[0]
    files = [Path("/usr/share/doc", debian, "copyright")] if debian else map(Path, output_of("rpm", "-qLf", library).splitlines())
    if text := b"".join(path.read_bytes() for path in files if path.is_file()):
        return text
    raise RuntimeError(f"{library} cannot go into the wheel without its licence, and neither dpkg nor rpm has that")
