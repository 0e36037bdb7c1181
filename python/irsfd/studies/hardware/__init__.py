# SPDX-License-Identifier: GPL-2.0-only
"""How much of full duplex's gain survives real hardware."""
