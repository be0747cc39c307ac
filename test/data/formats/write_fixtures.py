"""Writes test/fixtures/formats/ with the libraries that users write such files with. All of the data are synthetic.

Needs pandas, openpyxl, XlsxWriter and zstandard.
"""

import datetime as dt
import random
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import xlsxwriter
import zstandard
from openpyxl.utils.datetime import CALENDAR_MAC_1904

FOLDER = Path(__file__).parents[2] / "fixtures" / "formats"


def orders():
    """One table in every format."""
    draw = random.Random(7)
    rows = []
    for _ in range(120):
        amount = round(draw.uniform(1, 90), 3)
        rows.append({
            "note": draw.choice([None, 'say "hi", twice', "two\nlines", "Zoë 😀 <&>"]),
            "amount": amount,
            "items": draw.randint(1, 9),
            "day": dt.date(2024, 1, 1) + dt.timedelta(days=draw.randint(0, 365)),
            "at": dt.datetime(2024, 1, 1) + dt.timedelta(seconds=draw.randint(0, 30_000_000)),
            "zip": draw.choice(["02134", "60614", "00501"]),
            "member": draw.random() < 0.5,
            "late": "yes" if amount + draw.gauss(0, 20) > 45 else "no",
        })
    table = pd.DataFrame(rows)
    table.to_csv(FOLDER / "orders.csv", index=False)
    table.to_excel(FOLDER / "orders-openpyxl.xlsx", index=False, engine="openpyxl")
    table.to_excel(FOLDER / "orders-xlsxwriter.xlsx", index=False, engine="xlsxwriter", startrow=2, startcol=1)
    as_text = table.assign(day=table["day"].astype(str))
    lines = as_text.to_json(orient="records", lines=True, date_format="iso").encode()
    with zipfile.ZipFile(FOLDER / "orders.json.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open("export/orders.json", "w", force_zip64=True) as entry:
            entry.write(as_text.to_json(orient="records", indent=2, date_format="iso").encode())
    pack = zstandard.ZstdCompressor(level=19, write_checksum=True).compress
    (FOLDER / "orders.jsonl.zst").write_bytes(pack(lines[:5000]) + pack(lines[5000:]))


def report(name, is_1904):
    """A sheet as people keep one, among others."""
    book = xlsxwriter.Workbook(FOLDER / name, {"date_1904": is_1904})
    shown = lambda pattern: book.add_format({"num_format": pattern})
    book.add_worksheet("Notes").write("A1", "Synthetic figures")
    sheet = book.add_worksheet("Sales & costs")
    sheet.merge_range("A1:D1", "Sales in 2024")
    sheet.write_row("A3", ["region", "day", "at", "time", "zip", "share", "price", "double", "note\n(free)"])
    sheet.merge_range("A4:A5", "north")
    sheet.write_column("A6", ["south", "west"])
    for i in range(4):
        row = 3 + i
        sheet.write_datetime(row, 1, dt.date(2024, 2, 27) + dt.timedelta(days=i), shown("dd/mm/yy"))
        sheet.write_datetime(row, 2, dt.datetime(1999, 12, 31, 23, 59, 56 + i), shown(22))
        sheet.write_datetime(row, 3, dt.time(9 + i, 30), shown("h:mm AM/PM"))
        sheet.write(row, 4, 2134 + i, shown("00000"))
        sheet.write(row, 5, 0.125 * i, shown("0%"))
        sheet.write(row, 6, 1234.567 + i, shown('[>100]#,##0.00\\ "days €";0'))
        sheet.write_formula(row, 7, f"=2*F{row + 1}", None, "#DIV/0!" if i == 3 else 0.25 * i)
    sheet.write_rich_string("I4", "very ", book.add_format({"bold": True}), "good")
    sheet.write_formula("I6", '="a"&"b"', None, "ab")
    sheet.write("I7", "_x000D_ as typed")
    sheet.write("A8", "Total")
    sheet.write_formula("G8", "=SUM(G4:G7)", None, 4944.268)
    hidden = book.add_worksheet("Lookup")
    hidden.write_column("A1", ["code", "x"])
    hidden.hide()
    book.close()


def formulas():
    """Neither library calculates: one stores no result, and the other 0."""
    rows = [["a", "twice"], [1, "=2*A2"], [2, "=2*A3"]]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(FOLDER / "formulas-openpyxl.xlsx")
    with xlsxwriter.Workbook(FOLDER / "formulas-xlsxwriter.xlsx") as book:
        sheet = book.add_worksheet("Sheet")
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)


def dates(name, iso_dates=False, epoch=None):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    book.epoch = epoch or book.epoch
    book.active.append(["day", "at", "lasted"])
    book.active.append([dt.date(1900, 2, 28), dt.datetime(2024, 12, 31, 12, 0, 0, 250_000), dt.timedelta(hours=30)])
    book.active.append([dt.date(1850, 6, 1), dt.datetime(2024, 1, 1), dt.timedelta(minutes=5)])
    book.create_sheet("Empty")
    hidden = book.create_sheet("Hidden")
    hidden.append(["other"])
    hidden.sheet_state = "hidden"
    book.save(FOLDER / name)


orders()
report("report.xlsx", False)
report("report-1904.xlsx", True)
formulas()
dates("dates.xlsx")
dates("dates-iso.xlsx", iso_dates=True)
dates("dates-1904.xlsx", epoch=CALENDAR_MAC_1904)
