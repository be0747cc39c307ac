"""One of Spark's tree classifiers with its defaults: trees_spark.py DATA OUT TRAIN_SHARE LEARNER."""

import json
import os
import sys

from pyspark.ml import Pipeline, classification
from pyspark.ml.evaluation import BinaryClassificationEvaluator, MulticlassClassificationEvaluator
from pyspark.ml.feature import VectorAssembler
from spark_session import spark

data, out, train_share, learner = sys.argv[1:]
rows = spark.read.parquet(data).selectExpr("* EXCEPT (y)", "double(y) AS label")
assembler = VectorAssembler(inputCols=[name for name in rows.columns if name != "label"], outputCol="features")
# randomSplit would first sort every partition.
rows = rows.selectExpr("*", f"rand(1234) < {train_share} AS isTrain").cache()
sets = {"train": rows.where("isTrain"), "test": rows.where("NOT isTrain")}
model = Pipeline(stages=[assembler, getattr(classification, learner)()]).fit(sets["train"])

result = {}
for name, part in sets.items():
    # Cached, so that each row is scored once.
    scored = model.transform(part).select("label", "rawPrediction", "probability", "prediction").cache()
    result[f"{name}Auc"] = BinaryClassificationEvaluator().evaluate(scored)
    result[f"{name}Loss"] = MulticlassClassificationEvaluator(metricName="logLoss").evaluate(scored)
model.write().overwrite().save(os.path.join(out, "spark"))
print(json.dumps(result))
