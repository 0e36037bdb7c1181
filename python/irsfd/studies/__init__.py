# SPDX-License-Identifier: GPL-2.0-only
"""The studies behind the manual's figures and tables."""
