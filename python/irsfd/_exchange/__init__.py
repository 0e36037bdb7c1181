# SPDX-License-Identifier: GPL-2.0-only
"""The array files of MATLAB and NumPy, to and from the module's own."""
