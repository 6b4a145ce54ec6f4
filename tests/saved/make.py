"""Writes the samples that come from Python: `python make.py` in this folder."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import xlsxwriter

K = np.array([[1, 0.5 - 0.25j], [0.5 + 0.25j, 1]])
KETS = np.array([[[1], [0]], [[0.5], [0.5j]], [[0], [1]]])
DAY = datetime.date(2024, 1, 2)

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
    "date": [[1, DAY]],
    "dated": [["Measured", DAY], [], [1, "0,5-0,25i"], ["0,5+0,25i", 1]],
    "dated above": [["Measured", None, DAY], [1, 0.5], [0.5, 1]],
    "dated list": [["Measured", DAY], [], ["a", 0.5], ["b", -0.5]],
    "halves": [["a", DAY], ["b", 0.5]],
    "row of halves": [[DAY, DAY], [], [1, 0]],
    "thousands": [[0.5, "1,234"], [1, 0]],
    "empty": [],
}  # fmt: skip
book = openpyxl.Workbook()
book.remove(book.active)
for name, rows in SHEETS.items():
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
book.save("many.xlsx")

with xlsxwriter.Workbook("written.xlsx") as written:
    raised = written.add_format({"font_script": 1})
    sheets = {name: written.add_worksheet(name) for name in ["uncalculated", "given", "power", "footnote", "array"]}
    for sheet in sheets.values():
        sheet.write(0, 0, 1)
    sheets["uncalculated"].write_formula(0, 1, "=3/5")
    sheets["given"].write_formula(0, 1, "=3/5", None, 0.6)
    sheets["power"].write_rich_string(0, 1, "2*10", raised, "-3")
    sheets["footnote"].write_rich_string(0, 1, "0.5", raised, "2")
    sheets["array"].write_array_formula("B1:C1", "{={0.6,0.8}}", None, 0.6)
