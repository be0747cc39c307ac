"""Writes synthetic Delta tables with seeded histories, and gives the rows that deltalake reads at each version."""

import datetime
import decimal
import os
import random
from pathlib import Path

import pyarrow as pa
from deltalake import DeltaTable, write_deltalake

from delta_rewrites import add_deletion_vectors, split_checkpoint, to_v2_checkpoint
from exchange import answer, question
from lake_rows import plain_rows

CITIES = ["Oslo", "São Paulo", "a/b=c", "100%", "50%25 + 1", "007", "東京", None]
PARTITIONS = [[], ["city"], ["day", "flag"], ["at"], ["small", "city"]]
SCHEMA = pa.schema(
    [
        ("id", pa.int64()),
        ("city", pa.string()),
        ("day", pa.date32()),
        ("at", pa.timestamp("us", tz="UTC")),
        ("flag", pa.bool_()),
        ("small", pa.int32()),
        ("ratio", pa.float32()),
        ("amount", pa.float64()),
        ("price", pa.decimal128(9, 2)),
        ("note", pa.string()),
        ("home", pa.struct([("rooms", pa.int32()), ("kind", pa.string())])),
    ]
)
OPERATIONS = ["append", "add_column", "overwrite", "delete", "update", "merge", "compact", "checkpoint", "restore"]
# deltalake refuses these on a table with column mapping.
NOT_WITH_MAPPING = ["add_column", "compact"]


class History:
    def __init__(self, path, seed, partitions, configuration):
        self.path, self.random, self.next_id, self.added = str(path), random.Random(seed), 0, []
        write_deltalake(self.path, self.batch(), partition_by=partitions or None, configuration=configuration)

    @property
    def table(self):
        return DeltaTable(self.path)

    def batch(self, ids=None):
        pick = self.random.choice
        if ids is None:
            ids = range(self.next_id, self.next_id + self.random.randint(3, 8))
            self.next_id = ids.stop
        start = datetime.datetime(2024, 2, 28, 23, 59, 59, 999_500, datetime.timezone.utc)
        rows = [
            {
                "id": id,
                "city": pick(CITIES),
                "day": pick([datetime.date(2024, 1, 31), datetime.date(1969, 12, 31), None]),
                "at": start + datetime.timedelta(days=pick([0, 1])),
                "flag": pick([True, False]),
                "small": pick([-3, 7, None]),
                "ratio": pick([0.1, 0.7, None]),
                "amount": pick([self.random.uniform(-5, 5), float(id), None]),
                "price": decimal.Decimal(self.random.randint(0, 9999)) / 100,
                "note": "n" * 70 + pick(["a", "z", "😀"]),
                "home": pick([{"rooms": id % 5, "kind": pick(["flat", None])}, None]),
                **{name: pick([1.5, None]) for name in self.added},
            }
            for id in ids
        ]
        return pa.Table.from_pylist(rows, pa.schema([*SCHEMA, *((name, pa.float64()) for name in self.added)]))

    def append(self):
        write_deltalake(self.path, self.batch(), mode="append")

    def add_column(self):
        self.added.append(f"added_{len(self.added)}")
        write_deltalake(self.path, self.batch(), mode="append", schema_mode="merge")

    def overwrite(self):
        write_deltalake(self.path, self.batch(), mode="overwrite")

    def delete(self):
        self.table.delete(f"id % 4 = {self.random.randrange(4)}")

    def update(self):
        self.table.update({"amount": "amount + 1"}, predicate=f"id % 3 = {self.random.randrange(3)}")

    def merge(self):
        self.next_id += 2
        source = self.batch(range(self.next_id - 4, self.next_id))
        merger = self.table.merge(source, "t.id = s.id", source_alias="s", target_alias="t")
        merger.when_matched_update_all().when_not_matched_insert_all().execute()

    def compact(self):
        self.table.optimize.compact()

    def checkpoint(self):
        self.table.create_checkpoint()

    def restore(self):
        earlier = max(0, self.table.version() - 2)
        if not self.added and self.table.version() > 0 and rows_at(self.path, earlier) is not None:
            self.table.restore(earlier)

    def vacuum(self):
        self.table.vacuum(retention_hours=0, dry_run=False, enforce_retention_duration=False)

    def clean_up(self):
        """As log retention does: all before the last checkpoint goes."""
        self.checkpoint()
        version = self.table.version()
        for file in Path(self.path, "_delta_log").glob("0*"):
            if int(file.name[:20]) < version:
                file.unlink()


def rows_at(path, version):
    """None where deltalake can no longer read that version."""
    try:
        return plain_rows(pa.table(DeltaTable(str(path), version=version).scan()))
    except Exception:
        return None


def versions_of(path):
    return [rows_at(path, version) for version in range(DeltaTable(str(path)).version() + 1)]


def random_history(path, seed, steps):
    mapping = [None, None, "name", "id"][seed % 4]
    history = History(path, seed, PARTITIONS[seed % 5], mapping and {"delta.columnMapping.mode": mapping})
    operations = history.random.sample(OPERATIONS, len(OPERATIONS))[:steps]
    if seed % 3 > 0:
        operations.insert(len(operations) // 2, ["vacuum", "clean_up"][seed % 3 - 1])
    for operation in operations:
        if not (mapping and operation in NOT_WITH_MAPPING):
            getattr(history, operation)()


def rewritten(path, seed, rewrite, configuration=None):
    history = History(path, seed, ["flag"], configuration)
    history.append()
    history.delete()
    history.clean_up()
    rewrite(path)


def with_deletion_vectors(path, rows):
    ids = pa.array(range(rows), pa.int32())
    write_deltalake(str(path), pa.table({"id": ids}), configuration={"delta.enableDeletionVectors": "true"})
    add_deletion_vectors(path, rows)


asked = question()
folder = Path(asked["folder"])
for seed in asked["seeds"]:
    random_history(folder / f"history-{seed}", seed, asked["steps"])
rewritten(folder / "checkpoint-in-parts", 1, split_checkpoint)
rewritten(folder / "checkpoint-v2-json", 2, lambda path: to_v2_checkpoint(path, "json"))
rewritten(folder / "checkpoint-v2-parquet", 3, lambda path: to_v2_checkpoint(path, "parquet"))
with_deletion_vectors(folder / "deletion-vectors", asked["vectorRows"])
answer({name: versions_of(folder / name) for name in sorted(os.listdir(folder))})
