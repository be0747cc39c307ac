"""Reads each CSV file with Spark's own reader, fits a pipeline on it, saves that and scores the same rows.

Also scores rows with models that are saved already.
"""

from exchange import answer, question, spark_session
from pyspark.ml import Pipeline, feature
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.util import DefaultParamsReader

spark = spark_session()
# Compiling a plan takes longer than running it on so few rows.
spark.conf.set("spark.sql.codegen.wholeStage", "false")
spark.conf.set("spark.sql.adaptive.enabled", "false")


def probabilities(models, rows):
    for model in models:
        rows = model.transform(rows)
    return [row[0][1] for row in rows.select("probability").collect()]


def fit(case):
    rows = spark.read.options(header=True, **case["options"]).csv(case["file"]).cache()
    stages = [getattr(feature, name)(**params) for name, params in case["stages"]]
    model = Pipeline(stages=stages + [LogisticRegression(maxIter=3, regParam=0.01, labelCol="target")]).fit(rows)
    model.save(case["folder"])
    return {"types": dict(rows.dtypes), "probabilities": probabilities([model], rows)}


def load(case):
    models = [DefaultParamsReader.loadParamsInstance(folder, spark) for folder in case["folders"]]
    rows = spark.read.parquet(case["file"]) if "file" in case else spark.sql(case["query"])
    for name in case.get("flatten", []):
        rows = rows.withColumn(name, rows[name])
    return {"probabilities": probabilities(models, rows)}


def attempt(work, case):
    try:
        return work(case)
    except Exception as error:
        return {"error": str(error)[:2000]}


asked = question()
answer({work.__name__: [attempt(work, case) for case in asked[work.__name__]] for work in (fit, load)})
