"""Fits Spark's trees. Gives each exact case's scores of new rows, and each random case's test loss for each seed."""

import json
import math

from exchange import answer, question, spark_session
from pyspark.ml import Pipeline, classification, feature, regression
from pyspark.ml.functions import array_to_vector

asked = question()
spark = spark_session()


def frame(name, rows, arities):
    """Read from a file, so that it is one partition and needs no Python worker."""
    with open(name, "w", encoding="utf-8") as file:
        file.writelines(json.dumps({"weight": 1, **row}) + "\n" for row in rows)
    read = spark.read.schema("label double, weight double, values array<double>").json(name)
    nominal = [{"idx": int(index), "num_vals": arity} for index, arity in arities.items()]
    attributes = {"ml_attr": {"attrs": {"nominal": nominal} if nominal else {}, "num_attrs": len(rows[0]["values"])}}
    return read.select("label", "weight", array_to_vector("values").alias("features", metadata=attributes)).cache()


frames = {
    name: [frame(f"{number}-{part}.json", data[part], data["arities"]) for part in ("rows", "asked")]
    for number, (name, data) in enumerate(asked["data"].items())
}


def fit(learner, data, params, count=None):
    classifies = learner.endswith("Classifier")
    training, new = frames[data]
    estimator = getattr(classification if classifies else regression, learner)(weightCol="weight")
    for name, value in params.items():
        estimator.set(estimator.getParam(name), value)
    model = estimator.fit(training)
    return model, classifies, model.transform(new.limit(count) if count else new).drop("features").collect()


def scores(case):
    model, classifies, rows = fit(*case, asked["exactRows"])
    return {
        "nodes": model.totalNumNodes if hasattr(model, "trees") else model.numNodes,
        "importances": model.featureImportances.toArray().tolist(),
        "prediction": [row.prediction for row in rows],
        "rawPrediction": [row.rawPrediction.tolist() if classifies else [row.prediction] for row in rows],
        "probability": [row.probability.tolist() for row in rows] if classifies else [],
    }


def loss(learner, data, params):
    _, classifies, rows = fit(learner, data, params)
    if classifies:
        return sum(-math.log(max(row.probability[int(row.label)], 1e-15)) for row in rows) / len(rows)
    return math.sqrt(sum((row.prediction - row.label) ** 2 for row in rows) / len(rows))


with open("table.csv", "w", encoding="utf-8") as file:
    file.write(asked["table"])
table = spark.read.csv("table.csv", header=True, inferSchema=True).cache()


def arities(stages):
    """The features that Spark's trees take as categorical."""
    pipeline = Pipeline(stages=[getattr(feature, name)(**params) for stage in stages for name, params in stage.items()])
    features = pipeline.fit(table).transform(table)._jdf.schema().apply("features")
    found = spark._jvm.org.apache.spark.ml.util.MetadataUtils.getCategoricalFeatures(features)
    return dict(spark._jvm.scala.jdk.javaapi.CollectionConverters.asJava(found))


answer(
    {
        "version": spark.version,
        "arities": {name: arities(stages) for name, stages in asked["stages"].items()},
        "exact": [scores(case) for case in asked["exact"]],
        "losses": [
            [loss(learner, data, {**params, "seed": seed}) for seed in asked["seeds"]]
            for learner, data, params in asked["random"]
        ],
    }
)
