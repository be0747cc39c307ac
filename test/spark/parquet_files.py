"""Writes synthetic Parquet files with PyArrow into the folder that the question names."""

import datetime as dt
import random
import uuid
from decimal import Context, Decimal

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from exchange import answer, question

asked = question()
random.seed(1)
written = []


def write(name, table, **options):
    written.append(f"{name}.parquet")
    pq.write_table(table, f"{asked['folder']}/{name}.parquet", **options)


def decimals(precision, scale, rows):
    unscaled = [random.randint(-(10**digits) + 1, 10**digits - 1) for digits in random.choices(range(1, precision + 1), k=rows - 2)]
    values = [Decimal(value).scaleb(-scale, Context(prec=80)) for value in unscaled] + [None, Decimal("0.1") if scale else 0]
    return pa.array(values, (pa.decimal128 if precision <= 38 else pa.decimal256)(precision, scale))


def every_type(rows):
    def column(values, kind):
        return pa.array([(values + [None])[row % (len(values) + 1)] for row in range(rows)], kind)

    words = ["", "größe", "日本語", "a,b\n"]
    return pa.table(
        {
            "bool": column([True, False], pa.bool_()),
            **{f"int{bits}": column([-(2 ** (bits - 1)), 2 ** (bits - 1) - 1], f"int{bits}") for bits in (8, 16, 32)},
            **{f"uint{bits}": column([0, 2**bits - 1], f"uint{bits}") for bits in (8, 16, 32, 64)},
            "int64": column([1 - 2**53, 2**53 - 1, -1, 2**31], pa.int64()),
            "id": column([2**53 + 1, -(2**63), 7], pa.int64()),
            "half": column([np.float16(x) for x in (6e-8, -65504, np.inf, np.nan)], pa.float16()),
            "float": column([0.1, float("nan"), -0.0], pa.float32()),
            "double": column([0.1, float("nan"), float("-inf"), 5e-324], pa.float64()),
            "date": column([dt.date(1, 1, 1), dt.date(9999, 12, 31)], pa.date32()),
            **{f"at_{unit}": column([-1, 1_700_000_001, -86_401], pa.timestamp(unit)) for unit in ("s", "ms", "us")},
            "at_ns": column([-1, 1_700_000_000_123_456_999, -(2**62) + 1], pa.timestamp("ns", "Asia/Tokyo")),
            "at_far": column([dt.datetime.max, dt.datetime.min], pa.timestamp("us")),
            "time_ms": column([0, 86_399_990], pa.time32("ms")),
            "time_ns": column([1_000, 36_000 * 10**9], pa.time64("ns")),
            **{f"decimal_{p}_{s}": decimals(p, s, rows) for p, s in [(9, 2), (15, 0), (18, 4), (38, 0), (38, 18), (60, 30)]},
            "string": column(words, pa.string()),
            "large": column(words, pa.large_string()),
            "view": column(words, pa.string_view()),
            "category": column(words, pa.string()).dictionary_encode(),
            "long text": column([word * 40 for word in words], pa.string()),
            "binary": column([word.encode() for word in words], pa.binary()),
            "fixed": column([b"ab", "ö".encode()], pa.binary(2)),
            "uuid": column([uuid.UUID(int=2**127 + 255).bytes], pa.uuid()),
            "nothing": pa.nulls(rows),
            "no text": column([], pa.string()),
        }
    )


write("types", every_type(6), store_schema=False, store_decimal_as_integer=True)
moments = [dt.datetime.min, dt.datetime(1500, 6, 1, 12), None, dt.datetime(1969, 12, 31, 23, 59, 59, 999_999), dt.datetime.max]
write("int96", pa.table({"at": moments}), use_deprecated_int96_timestamps=True)
awkward = [
    ("a", [{"b": 1, "c": [2]}, None]),
    ("a.b", [10, 20]),
    ("list", [[1.5], []]),
    ("Twin", [1, 2]),
    ("twin", [3, 4]),
    ("image", [b"\xff\xd8", b"\x89PNG"]),
    ("__proto__", ["x", "y"]),
]
write("awkward", pa.Table.from_arrays([pa.array(values) for _, values in awkward], [name for name, _ in awkward]))
write("no-rows", pa.table({"n": pa.array([], pa.int32()), "s": pa.array([], pa.string())}))
unmeasured = {"id": [1, 2**53 + 1], "latin": [b"a", b"caf\xe9"], "split": [b"\xc3", b"\xa9"]}
write("no-statistics", pa.table(unmeasured), write_statistics=False)
ranges = {"n": [1, 5, 7, None], "x": [0.5, float("nan"), 2.0, 3.0], "s": ["a", "m", "n", "\U0001f600"]}
write("ranges", pa.table({**ranges, "u": pa.array([1, 2**32 - 1, 2, 3], pa.uint32())}), row_group_size=2)

if asked["all"]:
    table = every_type(3000)
    for codec in ("none", "snappy", "gzip", "brotli", "lz4", "zstd"):
        write(f"codec-{codec}", table, compression=codec, row_group_size=1100, data_page_size=500, write_batch_size=100)
    write("plain-v2", table, use_dictionary=False, data_page_version="2.0", write_page_index=True, row_group_size=999)
    write("dictionary-v2", table, data_page_version="2.0", data_page_size=500, write_batch_size=100, write_page_checksum=True)
    write("integer-decimals", table, store_decimal_as_integer=True, write_page_checksum=True)
    write("format-1", table.drop_columns(["at_ns", "time_ns"]), version="1.0")
    write("int96-plain", table.select(["at_us", "at_far"]), use_deprecated_int96_timestamps=True, use_dictionary=False)
    encodings = {
        "int64": "DELTA_BINARY_PACKED",
        "string": "DELTA_BYTE_ARRAY",
        "large": "DELTA_LENGTH_BYTE_ARRAY",
        "fixed": "DELTA_BYTE_ARRAY",
        **{name: "BYTE_STREAM_SPLIT" for name in ("double", "half", "int32", "decimal_38_18")},
    }
    write("encodings", table, use_dictionary=False, column_encoding=encodings)
    distinct = pa.table([pa.array(f"k{row}" for row in range(20_000))], pa.schema([pa.field("key", pa.string(), False)]))
    write("full-dictionary", distinct, dictionary_pagesize_limit=2000)
    written.append("polars.parquet")
    pl.from_arrow(table.drop_columns(["decimal_60_30", "uuid", "half"])).write_parquet(f"{asked['folder']}/polars.parquet")

answer(written)
