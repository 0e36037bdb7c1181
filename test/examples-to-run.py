# SPDX-License-Identifier: GPL-2.0-only

# The programs that ns-3's test.py runs: (command, run it, run it under valgrind too).
# test.py reads this list as text, and runs each command two folders below the top of ns-3.
cpp_examples = [
    ("irs-fd-simple", "True", "False"),
    ("irs-fd-custom", "True", "False"),
    ("irs-fd-grid --stop=10ms", "True", "False"),
    ("irs-fd-cell --duration=0.02", "True", "True"),
    ("irs-fd-cell --duration=0.05 --traffic=tcp --link=nr --elements=50", "True", "False"),
    ("irs-fd-compare --runs=1 --duration=0.02", "True", "False"),
    ("irs-fd-impairments --runs=1 --duration=0.01", "True", "False"),
    ("irs-fd-cell --duration=0.01 --csi=learned --phaseBits=2 --phaseOffsetDeg=5", "True", "False"),
    ("irs-fd-multi-cell --duration=0.01 --halfDuplexCells=1,3", "True", "False"),
    ("irs-fd-multi-cell --duration=0.005 --cells=3 --coordination=joint", "True", "False"),
    ("irs-fd-calibrate --users=2", "True", "False"),
    ("irs-fd-cell --duration=0.01 --duplex=sbfd --numerology=1 --traffic=ftp3", "True", "False"),
    ("irs-fd-wifi --case=neighbour --duration=0.05", "True", "False"),
    ("irs-fd-lte --duration=0.05", "True", "False"),
    ("irs-fd-roaming --stop=50ms", "True", "False"),
    ("irs-fd-mixed-traffic --duration=0.1", "True", "False"),
    ("irs-fd-map --frame=10 --pixels=10", "True", "True"),
    ("irs-fd-link --drops=1", "True", "True"),
    (
        "irs-fd-solve --channels=../../contrib/irs-fd/test/fixtures/irs-fd-downlink.csv",
        "True",
        "True",
    ),
]

python_examples = []
