"""What Spark's evaluators make of given predictions."""

from exchange import answer, question, spark_session
from pyspark.ml.evaluation import (
    BinaryClassificationEvaluator,
    MulticlassClassificationEvaluator,
    RegressionEvaluator,
)


def measure(spark, case):
    columns = {name: [float(value) for value in values] for name, values in case["columns"].items()}
    frame = spark.createDataFrame(list(zip(*columns.values())), list(columns)).cache()

    def evaluator(name):
        options = {"metricName": name, "weightCol": "weight"}
        if case["task"] == "regression":
            return RegressionEvaluator(**options)
        if name.startswith("areaUnder"):
            return BinaryClassificationEvaluator(rawPredictionCol="score", numBins=0, **options)
        return MulticlassClassificationEvaluator(**options)

    return {name: evaluator(name).evaluate(frame) for name in case["metrics"]}


session = spark_session()
answer({case["name"]: measure(session, case) for case in question()})
