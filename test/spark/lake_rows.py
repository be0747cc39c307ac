"""An Arrow table's rows in the form in which blobfit holds them."""

import pyarrow as pa


def plain_rows(table):
    """Struct fields are `a.b`, dates days, timestamps microseconds, and booleans 0 or 1. Sorted by id."""
    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    columns = {name: plain(column) for name, column in zip(table.column_names, table.columns)}
    return sorted((dict(zip(columns, row)) for row in zip(*columns.values())), key=lambda row: row["id"])


def plain(column):
    if pa.types.is_date32(column.type) or pa.types.is_boolean(column.type):
        return column.cast(pa.int32()).to_pylist()
    if pa.types.is_timestamp(column.type):
        return column.cast(pa.int64()).to_pylist()
    if pa.types.is_decimal(column.type):
        return [None if value is None else float(value) for value in column.to_pylist()]
    return column.to_pylist()
