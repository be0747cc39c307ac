"""Writes synthetic files with vectors, structs and indexes, and gives what PyArrow and Spark make of them."""

import glob
import math
import random
import shutil

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from exchange import answer, question, spark_session
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.linalg import Vectors, VectorUDT
from pyspark.sql import types as T

folder = question()["folder"]
random.seed(13)
ROWS = 24
SIZE = 5


def maybe(value):
    return None if random.random() < 0.2 else value


def numbers():
    return [random.choice([0, random.randint(-40, 40) / 8]) for _ in range(3)]


def with_pyarrow():
    inner = pa.struct([("text", pa.string()), ("flag", pa.bool_()), ("list", pa.list_(pa.float64()))])
    outer = pa.struct([("n", pa.int64()), ("inner", inner), pa.field("always", pa.float64(), False)])

    def nested(row):
        fields = {"text": maybe(random.choice(["größe", "", "b"])), "flag": maybe(row % 3 == 0), "list": maybe(numbers())}
        return maybe({"n": maybe(row), "inner": maybe(fields), "always": row / 2})

    columns = [
        (pa.field("doubles", pa.list_(pa.float64())), lambda _: maybe([maybe(value) for value in numbers()])),
        (pa.field("large", pa.large_list(pa.float32())), lambda _: maybe(numbers())),
        (pa.field("fixed", pa.list_(pa.float32(), 3)), lambda _: numbers()),
        (pa.field("strict", pa.list_(pa.field("item", pa.int16(), False)), False), lambda row: [row, -row, 0]),
        (pa.field("longs", pa.list_(pa.int64())), lambda row: [2**40, row, -1]),
        (pa.field("outer", outer), nested),
    ]
    table = pa.table([[make(row) for row in range(ROWS)] for _, make in columns], pa.schema([field for field, _ in columns]))
    pq.write_table(table, f"{folder}/pyarrow.parquet", row_group_size=10)
    options = {"compression": "zstd", "data_page_version": "2.0", "use_dictionary": False, "write_statistics": False}
    pq.write_table(table, f"{folder}/pyarrow-v2.parquet", use_compliant_nested_type=False, **options)
    counted = pa.table({"counted": [[3 * row, 3 * row + 1, 3 * row + 2] for row in range(ROWS)]})
    pq.write_table(counted, f"{folder}/small-pages.parquet", data_page_size=1, write_batch_size=4)
    pl.from_arrow(table).write_parquet(f"{folder}/polars.parquet")


def with_spark():
    spark = spark_session()
    rows = []
    for row in range(5 * ROWS):
        values = [random.randint(1, 40) / 8 if random.random() < 0.6 else 0.0 for _ in range(SIZE)]
        sparse = Vectors.sparse(SIZE, {index: value for index, value in enumerate(values) if value})
        label = float(random.random() < 1 / (1 + math.exp(values[1] - values[0])))
        rows.append((sparse if row % 2 else Vectors.dense(values), label, maybe(sparse), values, maybe((maybe(row),))))
    schema = (
        T.StructType()
        .add("features", VectorUDT())
        .add("label", "double")
        .add("gappy", VectorUDT())
        .add("array", T.ArrayType(T.FloatType(), False))
        .add("user", T.StructType().add("age", "integer"))
    )
    frame = spark.createDataFrame(rows, schema).coalesce(1)
    for name in ("spark", "spark-legacy"):
        spark.conf.set("spark.sql.parquet.writeLegacyFormat", name == "spark-legacy")
        frame.write.parquet(f"{folder}/{name}")
        shutil.move(glob.glob(f"{folder}/{name}/*.parquet")[0], f"{folder}/{name}.parquet")
        shutil.rmtree(f"{folder}/{name}")
    model = LogisticRegression(regParam=0.1, tol=1e-12).fit(frame)
    return {"coefficients": list(model.coefficients), "intercept": model.intercept}


def with_pandas():
    frame = pd.DataFrame({"x": [random.randint(0, 99) / 8 for _ in range(ROWS)], "y": [row % 2 for row in range(ROWS)]})
    frame.index = pd.MultiIndex.from_arrays([["north", "south", "east"] * (ROWS // 3), range(ROWS)], names=["region", None])
    frame.to_parquet(f"{folder}/pandas-index.parquet")


def flatten(name, kind, cells):
    if not pa.types.is_struct(kind):
        return {name: cells}
    if [field.name for field in kind] == ["type", "size", "indices", "values"]:
        vectors = [cell and VectorUDT().deserialize(list(cell.values())) for cell in cells]
        return {name: [None if vector is None else vector.toArray().tolist() for vector in vectors]}
    fields = [flatten(f"{name}.{field.name}", field.type, [cell and cell[field.name] for cell in cells]) for field in kind]
    return {name: cells for field in fields for name, cells in field.items()}


def columns_of(name):
    table = pq.read_table(f"{folder}/{name}.parquet")
    columns = [flatten(field.name, field.type, table[field.name].to_pylist()) for field in table.schema]
    return {name: cells for column in columns for name, cells in column.items()}


with_pyarrow()
fitted = with_spark()
with_pandas()
answer({"columns": {name: columns_of(name) for name in ("pyarrow", "spark")}, "fitted": fitted})
