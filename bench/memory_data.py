"""Writes one synthetic file for the memory benchmark: memory_data.py NAME PATH. The label is `y`."""

import sys
import zlib

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as csv
import pyarrow.parquet as pq

name, path = sys.argv[1:]
random = np.random.default_rng(1)


def labels(margin):
    return (margin + random.logistic(size=len(margin)) > 0).astype(np.int32)


def doubles(rows, columns, digits):
    values = {f"x{i}": np.round(2.5 * random.standard_normal(rows), digits) + 0.0 for i in range(columns)}
    return pa.table({**values, "y": labels(0.4 * values["x0"] - 0.3 * values["x1"])})


def tall():
    rows = 10_000_000
    x = random.standard_normal((4, rows))
    gaps = lambda: random.random(rows) < 0.1
    words = lambda count: pa.array([f"kind {i:x}z" for i in range(count)]).take(pa.array(random.integers(0, count, rows), mask=gaps()))
    return pa.table(
        {
            **{f"x{i}": pa.array(x[i], mask=gaps()) for i in range(4)},
            "count": pa.array(random.poisson(30, rows), mask=gaps()),
            "flag": pa.array(x[1] > 1, mask=gaps()),
            "few": words(12),
            "many": words(500),
            "key": pc.binary_join_element_wise("k", pa.array(random.integers(0, 2**50, rows)).cast(pa.string()), ""),
            "y": labels(x[0] - x[1]),
        }
    )


def text(rows, words):
    letters = list("abcdefghijklmnopqrstuvwxyz")
    vocabulary = pa.array("".join(random.choice(letters, random.integers(3, 10))) for _ in range(50_000))
    # Zipf's law: a word's rank is uniform in its logarithm.
    ranks = (len(vocabulary) ** random.random((rows, words), np.float32)).astype(np.int32).clip(1, len(vocabulary)) - 1
    lists = pa.ListArray.from_arrays(np.arange(rows + 1, dtype=np.int32) * words, vocabulary.take(ranks.ravel()))
    return pa.table({"text": pc.binary_join(lists, " "), "y": labels((ranks == 20).sum(1) - (ranks == 21).sum(1))})


def request():
    """The most rows that a request may have, in nearly the most bytes."""
    values = {name: np.round(9.9 * random.random(100_000), 5) for name in "abcdefghijklmnopqrst"}
    return pa.table({**values, "y": labels(0.4 * values["a"] - 0.4 * values["b"])})


def gzip():
    """Rows of 8 numbers and a random token, until the file itself has 2 GB."""
    rows = 20_000
    alphabet = np.frombuffer(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.", np.uint8)
    deflate = zlib.compressobj(1, wbits=31, strategy=zlib.Z_HUFFMAN_ONLY)
    with open(path, "wb") as file:
        file.write(deflate.compress(b"x0,x1,x2,x3,x4,x5,x6,x7,token,y\n"))
        while file.tell() < 2e9:
            numbers = random.integers(ord("0"), ord("9") + 1, (rows, 8, 18), np.uint8)
            numbers[:, :, 1], numbers[:, :, -1] = ord("."), ord(",")
            ends = np.tile(np.frombuffer(b",0\n", np.uint8), (rows, 1))
            ends[:, 1] = ord("0") + labels(0.4 * numbers[:, 0, 0] - 0.4 * numbers[:, 1, 0])
            tokens = alphabet[random.integers(0, 64, (rows, 88), np.uint8)]
            file.write(deflate.compress(np.hstack([numbers.reshape(rows, -1), tokens, ends]).tobytes()))
        file.write(deflate.flush())


{
    "doubles.parquet": lambda: pq.write_table(doubles(2_100_000, 50, 2), path),
    "held.parquet": lambda: pq.write_table(doubles(720_000, 50, 2), path),
    "wide.parquet": lambda: pq.write_table(doubles(100_000, 500, 3), path),
    "wide.csv": lambda: csv.write_csv(doubles(100_000, 500, 1), path),
    "tall.parquet": lambda: pq.write_table(tall(), path, row_group_size=10_000_000, compression="zstd"),
    "text.parquet": lambda: pq.write_table(text(50_000, 1000), path),
    "text.csv": lambda: csv.write_csv(text(12_000, 1000), path),
    "large.csv.gz": gzip,
    "request.csv": lambda: csv.write_csv(request(), path, csv.WriteOptions(quoting_header="none")),
}[name]()
