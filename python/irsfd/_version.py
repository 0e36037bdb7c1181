# SPDX-License-Identifier: GPL-2.0-only
"""The version, which CMakeLists.txt alone states."""

import importlib.metadata
import re
from pathlib import Path


def _find() -> str:
    # A checkout comes first, since another version may be installed beside it.
    project = Path(__file__).resolve().parents[2] / "CMakeLists.txt"
    text = project.read_text(errors="replace") if project.is_file() else ""
    found = re.search(r"project\(\s*irs-fd\s+VERSION ([0-9.]+)", text)
    return found[1] if found else importlib.metadata.version("irsfd")


__version__ = _find()
