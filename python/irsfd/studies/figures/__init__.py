# SPDX-License-Identifier: GPL-2.0-only
"""The figures of Qiu et al., arXiv:2306.14102, redrawn by utils/figures.sh."""
