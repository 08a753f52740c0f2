"""Writes the workbooks that ExcelReaderTests reads. Run from the repository's root; needs openpyxl and xlwt."""
import datetime
import openpyxl
import xlwt

FOLDER = "tests/PureEcon.Tests/Fixtures/"
ROWS = [
    ["name", "wage", "hired", "zip", "union"],
    ["José", 0.1 + 0.25, datetime.date(2001, 12, 31), "01234", True],
    ["-Bo", "NA", None, "98765", False],
    ['Cy, "C"', "-1,200.5", datetime.date(1959, 12, 31), None, None],
]

book = openpyxl.Workbook()
book.active.title = "Workers"
for row in [["Wages in 2001"], []] + ROWS:
    book.active.append(row)
stray = book.create_sheet("Stray")
for row in [["id", "x"], [1, 1], [2, "#N/A"], [], [3, 3], [4, 4], [5, 5], [6, "oops"]]:
    stray.append(row)
book.save(FOLDER + "openpyxl.xlsx")

old = xlwt.Workbook()
old.add_sheet("Cover").write(0, 0, "Exported in 2002")
sheet = old.add_sheet("Workers")
for r, row in enumerate(ROWS):
    for c, cell in enumerate(row):
        if cell is not None:
            shown = "yyyy-mm-dd" if isinstance(cell, datetime.date) else "General"
            sheet.write(r, c, cell, xlwt.easyxf(num_format_str=shown))
old.save(FOLDER + "xlwt.xls")
