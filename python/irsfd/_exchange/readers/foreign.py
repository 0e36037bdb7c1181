# SPDX-License-Identifier: GPL-2.0-only
"""The names of formats that are not read, each with a way to one that is."""

import contextlib
import pickletools
import re
import zlib

START_BYTES = 4096  # As much as it takes to tell a format

_FROM_OCTAVE = "load it in Octave and save it with -v7"
_FROM_PYTHON = "load it in Python and save its arrays with numpy.savez"
_FROM_TABLE = "read it in MATLAB or Python and save its matrices as .mat or .npz"
_UNPACK = "unpack it first"
_FORMATS = "the formats read are .mat, HDF5, .npy and .npz"

# A pattern for the first bytes, the format, and advice. The first match counts.
_SIGNATURES = (
    (rb"\Z", "empty", "save or fetch it again"),
    (rb"MATLAB 7\.3", "a MATLAB v7.3 file that is cut short or damaged", "save or fetch it again"),
    (rb"MATLAB \d", "a MATLAB file that is cut short or damaged", "save or fetch it again"),
    (rb"# Created by Octave|(#[^\n]*\n)*# name: ", "in Octave's text format", _FROM_OCTAVE),
    (rb"Octave-1-[LB]", "in Octave's binary format", _FROM_OCTAVE),
    (rb"version https://(git-lfs|hawser)", "a Git LFS pointer", "get the data with git lfs pull"),
    (rb"[./\w]*/annex/objects/", "a git-annex pointer", "get the data with git annex get"),
    (rb"\x80.(\x95.{8})?\x8a\x0al\xfc\x9cF\xf9 j\xa8P\x19", "a PyTorch file", _FROM_PYTHON),
    (rb'.{4}\0{4}\{\s*["}]', "a safetensors file", _FROM_PYTHON),
    (rb"\x80[\2-\5]", "a Python pickle, which is never unpickled", _FROM_PYTHON),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook (.xls) or another Office file", _FROM_TABLE),
    (rb"PAR1", "a Parquet file", _FROM_TABLE),
    (rb"ARROW1|FEA1", "an Arrow or Feather file", _FROM_TABLE),
    (rb"SQLite format", "an SQLite database", _FROM_TABLE),
    (rb"CDF[\1\2\5]", "a classic NetCDF file", _FROM_TABLE),
    (rb"BZh\d", "a bzip2 file", _UNPACK),
    (rb"\xfd7zXZ", "an xz file", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", _UNPACK),
    (rb"\x78[\x01\x9c\xda]", "a zlib stream, such as joblib writes", _FROM_PYTHON),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!", "a RAR archive", _UNPACK),
    (rb"%PDF", "a PDF document", _FORMATS),
    (rb"\x89PNG|\xff\xd8\xff", "an image", _FORMATS),
    (rb"(?i)\s*<(!doctype html|html)", "an HTML page", "download the raw file instead"),
)

# The same for the name of a member of a zip archive.
_MEMBERS = (
    (r"(.*/)?data\.pkl", "a PyTorch archive", _FROM_PYTHON),
    (r"xl/.*", "an Excel workbook", _FROM_TABLE),
    (r"content\.xml", "an OpenDocument file", _FROM_TABLE),
    (r"matlab/document\.xml", "a MATLAB live script", "run it and save its workspace"),
    (r"simulink/.*", "a Simulink model", "run it and save its workspace"),
)


def is_tar(start: bytes) -> bool:
    return start[257:262] == b"ustar"


def describe(start: bytes) -> str:
    """Why the file that starts with these bytes is not read."""
    if start.startswith(b"\x1f\x8b"):
        with contextlib.suppress(zlib.error):
            inner = zlib.decompressobj(wbits=31).decompress(start, START_BYTES)
            what, advice = _identify(inner)
            if advice in (_FROM_OCTAVE, _FROM_PYTHON):
                return f"it is a gzip file whose content is {what}; {advice}"
        return f"it is a gzip file; {_UNPACK}"
    return "it is {}; {}".format(*_identify(start))


def describe_archive(members: list[str]) -> str:
    """Why a zip archive with these members, none of them .npy, is not read."""
    for pattern, what, advice in _MEMBERS:
        if any(re.fullmatch(pattern, member) for member in members):
            return f"it is {what}; {advice}"
    shown = ", ".join(members[:3]) + (", ..." if members[3:] else "")
    return f"it is a zip archive with no .npy file in it ({shown}); {_UNPACK}"


def _identify(start: bytes) -> tuple[str, str]:
    if is_tar(start):
        return "a tar archive", _UNPACK
    for pattern, what, advice in _SIGNATURES:
        if re.match(pattern, start, re.DOTALL):
            return what, advice
    if _is_old_pickle(start):
        return "a Python pickle, which is never unpickled", _FROM_PYTHON
    if start[:2] not in (b"\xff\xfe", b"\xfe\xff") and re.search(rb"[\0-\x08\x0e-\x1f]", start):
        return "not a .mat, HDF5, .npy or .npz file", "its format is unknown"
    if re.match(rb'\s*(\{\s*"|\[)', start):
        return "JSON text", _FROM_PYTHON
    if b"frame" in start.lower() and b"matrix" in start.lower():
        return "CSV text", "a channel file goes to the programs as it is"
    return "text, such as CSV or MATLAB's -ascii, not a .mat, .npy or .npz file", _FROM_TABLE


def _is_old_pickle(start: bytes) -> bool:
    """Protocols 0 and 1 have no signature, so their opcodes are parsed, but never run."""
    names = []
    with contextlib.suppress(ValueError):
        for opcode, _, _ in pickletools.genops(start):
            names.append(opcode.name)
    return len(names) > 3 and bool({"PUT", "BINPUT"} & set(names[:3]))
