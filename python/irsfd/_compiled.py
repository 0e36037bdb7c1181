# SPDX-License-Identifier: GPL-2.0-only
"""The package's C++, with advice where a checkout has not built it."""

try:
    import irsfd._core as core
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "solving and reading files need the compiled part of irsfd: run `pip install .` in the "
        "checkout, or run your script with utils/python.sh",
        name=error.name,
    ) from None

__all__ = ["core"]
