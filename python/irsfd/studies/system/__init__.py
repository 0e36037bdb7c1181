# SPDX-License-Identifier: GPL-2.0-only
"""The system-level studies of utils/system.sh, one to a module."""
