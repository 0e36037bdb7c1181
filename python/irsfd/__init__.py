# SPDX-License-Identifier: GPL-2.0-only
"""The irs-fd optimizer on NumPy arrays, with campaigns, plots and file tools for its programs."""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

# In a checkout, the compiled module is in the build folder.
__path__ = pkgutil.extend_path(__path__, __name__)

__all__ = ["Deployment", "Result", "Tracker", "draw", "evaluate", "solve", "solve_batch"]

if TYPE_CHECKING:
    from irsfd._deployment import Deployment, draw
    from irsfd._solving import Result, Tracker, evaluate, solve, solve_batch
else:

    def __getattr__(name: str) -> Any:
        """Load on first use, since the scripts in utils/ run with nothing compiled for Python."""
        if name not in __all__:
            raise AttributeError(f"module 'irsfd' has no attribute '{name}'")
        home = "_deployment" if name in ("Deployment", "draw") else "_solving"
        globals()[name] = getattr(importlib.import_module(f"irsfd.{home}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
