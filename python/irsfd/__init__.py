# SPDX-License-Identifier: GPL-2.0-only
"""The irs-fd optimizer on NumPy arrays, with campaigns, plots and file tools for its programs."""

import importlib
import os
import pkgutil
from typing import TYPE_CHECKING, Any

# In a checkout, the compiled module is in the build folder.
__path__ = pkgutil.extend_path(__path__, __name__)
# Version 1.1 had the studies at the top, so irsfd.system still finds irsfd.studies.system.
__path__.append(os.path.join(os.path.dirname(__file__), "studies"))

__all__ = ["Deployment", "Result", "Tracker", "draw", "evaluate", "solve", "solve_batch"]

if TYPE_CHECKING:
    from irsfd._deployment import Deployment, draw
    from irsfd._result import Result
    from irsfd._solving import evaluate, solve, solve_batch
    from irsfd._tracker import Tracker
    from irsfd._version import __version__ as __version__
else:
    _HOMES = dict.fromkeys(__all__, "_solving") | {
        "Deployment": "_deployment",
        "draw": "_deployment",
        "Tracker": "_tracker",
        "__version__": "_version",
    }

    def __getattr__(name: str) -> Any:
        """Load on first use, since the scripts in utils/ run with nothing compiled for Python."""
        if name not in _HOMES:
            raise AttributeError(f"module 'irsfd' has no attribute '{name}'")
        globals()[name] = getattr(importlib.import_module(f"irsfd.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})
