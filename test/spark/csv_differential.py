"""Reads each CSV file with Spark's own reader, fits a pipeline on it, saves that and scores the same rows."""

from exchange import answer, question, spark_session
from pyspark.ml import Pipeline, feature
from pyspark.ml.classification import LogisticRegression

spark = spark_session()
# Compiling a plan takes longer than running it on so few rows.
spark.conf.set("spark.sql.codegen.wholeStage", "false")
spark.conf.set("spark.sql.adaptive.enabled", "false")


def stage(name, params):
    if "splits" in params:
        params["splits"] = [float(split) for split in params["splits"]]
    return getattr(feature, name)(**params)


def fit(case):
    rows = spark.read.options(header=True, **case["options"]).csv(case["file"]).cache()
    stages = [stage(name, params) for name, params in case["stages"]]
    model = Pipeline(stages=stages + [LogisticRegression(maxIter=3, regParam=0.01, labelCol="target")]).fit(rows)
    model.save(case["folder"])
    scored = model.transform(rows).select("probability").collect()
    return {"types": dict(rows.dtypes), "probabilities": [row[0][1] for row in scored]}


def attempt(case):
    try:
        return fit(case)
    except Exception as error:
        return {"error": str(error)[:2000]}


answer([attempt(case) for case in question()])
