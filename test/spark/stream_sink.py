"""Streams four batches into a partitioned file sink, adds a file as a failed batch would, and gives Spark's rows."""

import shutil
from pathlib import Path

from exchange import answer, question, spark_session

folder = Path(question()["folder"])
source, sink = folder / "source", folder / "sink"
source.mkdir()
for batch in range(4):
    (source / f"{batch}.csv").write_text(f"{2 * batch},New York\n{2 * batch + 1},50% a/b\n")

spark = spark_session()
spark.conf.set("spark.sql.streaming.fileSink.log.compactInterval", "3")
stream = spark.readStream.option("maxFilesPerTrigger", 1).csv(str(source), schema="id int, city string")
writer = stream.writeStream.partitionBy("city")
writer.trigger(availableNow=True).start(str(sink), checkpointLocation=str(folder / "checkpoint")).awaitTermination()

part = next(sink.glob("city=*/part-*"))
shutil.copy(part, part.with_name("part-00000-failed.parquet"))
rows = [row.asDict() for row in spark.read.parquet(str(sink)).orderBy("id").collect()]
sink.rename(folder / "moved")
answer(rows)
