"""Finds the OpenBLAS of PyPI's scipy-openblas32, for an engine that has no copy of its own."""
from __future__ import annotations

import importlib
import importlib.util
from pathlib import Path

_PACKAGE = "scipy_openblas32"


def scipy_openblas() -> Path | None:
    """The library's file, or None if the package is missing or broken."""
    try:
        spec = importlib.util.find_spec(_PACKAGE)
        if spec is None or spec.origin is None:
            return None
        # Importing the package loads its library into this process, with global symbols of the same names as SciPy's own. So
        # the package is asked only if the library is not in its usual folder.
        return _library_in(Path(spec.origin).parent / "lib") or _library_in(Path(importlib.import_module(_PACKAGE).get_lib_dir()))
    except (ImportError, OSError, AttributeError, IndexError, ValueError):
        return None


def _library_in(folder: Path) -> Path | None:
    """On Windows the name begins with "lib" in some builds only. The folder also holds libraries that OpenBLAS needs."""
    libraries = [path for path in folder.absolute().glob("*scipy_openblas*") if path.suffix in (".so", ".dylib", ".dll")]
    return min(libraries, default=None)
