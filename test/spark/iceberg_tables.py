"""Writes synthetic Iceberg tables, and gives the rows that PyIceberg reads."""

import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pyiceberg.catalog.sql import SqlCatalog
from pyiceberg.io.pyarrow import PyArrowFileIO
from pyiceberg.transforms import IdentityTransform
from pyiceberg.types import DoubleType

from exchange import answer, question
from lake_rows import plain_rows

WAREHOUSE = "abfss://lake@synthetic.dfs.core.windows.net"
SCHEMA = pa.schema(
    [
        ("id", pa.int64()),
        ("city", pa.string()),
        ("day", pa.date32()),
        ("at", pa.timestamp("us")),
        ("x", pa.float64()),
        ("y", pa.float64()),
        ("home", pa.struct([("rooms", pa.int32())])),
    ]
)
folder = Path(question()["folder"])


class CopiedWarehouse(PyArrowFileIO):
    """Writes to the local folder, so that the tables are as if copied from the warehouse."""

    def new_input(self, location):
        return self.local(super().new_input, location)

    def new_output(self, location):
        return self.local(super().new_output, location)

    def local(self, open_file, location):
        file = open_file(location.replace(WAREHOUSE, str(folder)))
        file._location = location
        return file


def batch(ids):
    rows = [
        {
            "id": id,
            "city": ["São Paulo", "null", None][id % 3],
            "day": datetime.date(2024, 1, 1 + id % 2),
            "at": datetime.datetime(2024, 3, 1, id % 24),
            "x": id / 2,
            "y": -id,
            "home": {"rooms": id % 4},
        }
        for id in ids
    ]
    return pa.Table.from_pylist(rows, SCHEMA)


catalog = SqlCatalog("synthetic", uri="sqlite:///:memory:", **{"py-io-impl": "__main__.CopiedWarehouse"})
catalog.create_namespace("lake")


def create(name, **properties):
    return catalog.create_table(f"lake.{name}", SCHEMA, location=f"{WAREHOUSE}/{name}", properties=properties)


def overwritten():
    table = create("overwritten", **{"format-version": "1"})
    table.append(batch(range(5)))
    table.overwrite(batch(range(5, 9)))
    return table


def evolved():
    table = create("evolved")
    table.append(batch(range(4)))
    with table.update_spec() as spec:
        spec.add_identity("city").add_field("day", IdentityTransform(), "when")
    table.append(batch(range(4, 8)))
    table.delete("id = 2")
    with table.update_schema() as schema:
        schema.rename_column("x", "was_x").rename_column("home.rooms", "beds").delete_column("y")
    with table.update_schema() as schema:
        schema.add_column("y", DoubleType())
    return table


def migrated():
    """Its file was there before it, and so has no field ids."""
    table = create("migrated")
    (folder / "migrated/data").mkdir()
    pq.write_table(batch(range(3)), folder / "migrated/data/part-0.parquet")
    table.add_files([f"{WAREHOUSE}/migrated/data/part-0.parquet"])
    with table.update_schema() as schema:
        schema.rename_column("x", "was_x")
    return table


answer({make.__name__: plain_rows(make().scan().to_arrow()) for make in [overwritten, evolved, migrated]})
