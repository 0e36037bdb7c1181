# SPDX-License-Identifier: GPL-2.0-only
"""The optimizer's benchmark: rate and time beside its peers, on the same channel files."""
