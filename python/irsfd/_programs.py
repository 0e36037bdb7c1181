# SPDX-License-Identifier: GPL-2.0-only
"""Where the module's programs are, for everything that runs one."""

import os
import shutil
from pathlib import Path

from irsfd.output import AnyPath


def locate(name: AnyPath, bin_dir: AnyPath | None, failure: type[Exception]) -> Path:
    """A path as it is; a name in bin_dir if that is given, else in IRS_FD_BIN_DIR or on PATH."""
    name = os.fsdecode(name)
    own = os.fsdecode(bin_dir or os.environ.get("IRS_FD_BIN_DIR", ""))
    found = shutil.which(name, path=own) or (None if bin_dir else shutil.which(name))
    if found:
        return Path(found).absolute()
    if "/" in name or bin_dir:
        raise failure(f"there is no program {name}{'' if '/' in name else f' in {own}'}")
    raise failure(
        f"there is no program {name} {f'in {own} or ' if own else ''}on PATH. The programs come "
        "with the ns-3 module, not pip: in a checkout run utils/build.sh and set IRS_FD_BIN_DIR to "
        "the folder that it prints, or install the module with cmake --install or its "
        "Debian package"
    )
