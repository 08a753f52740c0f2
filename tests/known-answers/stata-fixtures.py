"""Writes the pandas_*.dta fixtures of invented values: every storage type, both byte orders, and long strings.

Run from the repository's root: python3 tests/known-answers/stata-fixtures.py
"""

from datetime import datetime

import numpy as np
import pandas as pd


def write(frame, name, **options):
    path = f"tests/PureEcon.Tests/Fixtures/pandas_{name}.dta"
    frame.to_stata(path, write_index=False, time_stamp=datetime(2000, 1, 1), **options)


types = pd.DataFrame(
    {
        "b": np.array([-127, 0, 100], dtype=np.int8),
        "i": np.array([-32767, 258, 32740], dtype=np.int16),
        "l": np.array([-2147483647, 16777217, 2147483620], dtype=np.int32),
        "f": np.array([0.1, -2.5, np.nan], dtype=np.float32),
        "d": [0.1, -1e300, np.nan],
        "town": ["Zürich", "", "Åre"],
        "size": pd.Categorical(["groß", "klein", "groß"], categories=["klein", "groß"]),
        "month": pd.to_datetime(["1959-12-01", "1960-01-01", "2001-03-01"]),
        "quarter": pd.to_datetime(["1959-12-01", "1960-01-01", "2001-04-01"]),
    }
)
for version in (114, 117, 118, 119):
    for order in ("little", "big"):
        write(
            types,
            f"{version}_{order}",
            version=version,
            byteorder=order,
            variable_labels={"size": "Größe"},
            convert_dates={"month": "tm", "quarter": "tq"},
        )

essays = pd.DataFrame({"id": np.array([1, 2, 3, 4], dtype=np.int8), "essay": ["ab" * 1100, "", "short", "short"]})
for version in (117, 118, 119):
    write(essays, f"{version}_strl", version=version, byteorder="little", convert_strl=["essay"])
