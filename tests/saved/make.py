"""Writes the samples that come from Python: `python make.py` in this folder."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import scipy.io

K = np.array([[1, 0.5 - 0.25j], [0.5 + 0.25j, 1]])
KETS = np.array([[[1], [0]], [[0.5], [0.5j]], [[0], [1]]])

np.savez("one.npz", K=K)
np.savez_compressed("many.npz", K=K, kets=KETS, words=np.array(["a"]))
scipy.io.savemat("scipy.mat", {"K": K})
pd.DataFrame(K).to_excel("pandas.xlsx", sheet_name="K")

SHEETS = {
    "offset": [[], [None, None, "Two modes"], [None, None, "mode", "H", "V"],
               [None, None, "first\nof two", 1, "0.5-0.25i"], [None, None, "b & c", "0.5+0.25i", 1]],
    "parts": [["Re a", "Im a", "Re b", "Im b"], [1, 0, 0.5, -0.25], [0.5, 0.25, 1, 0]],
    "floats": [[0.1, 1e-20], [1 / 3, -2]],
    "states": [[1, 0], [0, 0], [], [0.5, 0.5], [0.5, 0.5]],
    "hole": [[], [None, 1, 0.5, 0], [None, 0.5, None, 1]],
    "short": [[1, 0.5], [0.5]],
    "error": [[1, "#DIV/0!"]],
    "formula": [[1, "=1/2"]],
    "date": [[1, datetime.date(2024, 1, 2)]],
    "empty": [],
}  # fmt: skip
book = openpyxl.Workbook()
book.remove(book.active)
for name, rows in SHEETS.items():
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
book.save("many.xlsx")
