"""What PyArrow reads from each file: the cells of its plain columns and struct fields, in blobfit's terms."""

import math
from collections import Counter
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
from exchange import answer, question

MICROS = {"s": 10**6, "ms": 1000, "us": 1}


def micros(value, unit):
    if unit == "ns":
        return value // 1000
    exact = value * MICROS[unit]
    return exact if abs(exact) < 2**53 else exact // 32 * 32


def cells(column):
    kind = column.type
    if pa.types.is_timestamp(kind):
        return [None if value is None else micros(value, kind.unit) for value in column.cast(pa.int64()).to_pylist()]
    if pa.types.is_date(kind):
        return column.cast(pa.int32()).to_pylist()
    values = column.to_pylist()
    is_whole = pa.types.is_integer(kind) or (pa.types.is_decimal(kind) and kind.scale == 0)
    as_text = is_whole and any(abs(value or 0) >= 2**53 for value in values)
    return [None if value is None else str(int(value)) if as_text else cell(value) for value in values]


def cell(value):
    if isinstance(value, (int, float, Decimal)):
        number = float(value)
        return number if math.isfinite(number) else {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}[str(number)]
    if isinstance(value, bytes):
        return value.decode()
    text = str(value)
    return text.rstrip("0") if hasattr(value, "microsecond") and value.microsecond else text


def leaves(name, column):
    if not pa.types.is_struct(column.type):
        return [(name, column)]
    fields = zip(column.type, column.flatten())
    return [leaf for field, inner in fields for leaf in leaves(f"{name}.{field.name}", inner)]


def read(path):
    table = pq.ParquetFile(path, coerce_int96_timestamp_unit="us").read()
    names = Counter(name.lower() for name in table.column_names)
    columns = []
    for top, whole in zip(table.column_names, table.columns):
        for name, column in leaves(top, whole):
            try:
                if not pa.types.is_nested(column.type) and names[name.lower()] == int(name == top):
                    columns.append([name, cells(column)])
            except UnicodeDecodeError:
                pass
    return {"rows": table.num_rows, "columns": columns}


answer([read(path) for path in question()])
