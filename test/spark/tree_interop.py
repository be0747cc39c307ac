"""Fits and saves the tree models to import, and loads the exported ones. Runs on Spark 2, 3 and 4."""

import json

from exchange import answer, question, spark_session
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml import classification as c
from pyspark.ml import feature as f
from pyspark.ml import regression as r
from pyspark.sql.types import StructType

asked = question()
spark = spark_session()
SMALL = {"maxDepth": 3, "seed": 1}
# Spark 2's trees take no weights, and before 2.2 its Python has no thresholds for them.
IS_OLD = spark.version < "3"
WEIGHTED = {} if IS_OLD else {"weightCol": "rating"}
THRESHOLDS = {} if IS_OLD else {"thresholds": [0.3, 0.2, 0.3, 0.25]}


def features():
    return [
        f.StringIndexer(inputCol="city", outputCol="cityIndex"),
        f.VectorAssembler(inputCols=["x", "cityIndex", "count"], outputCol="features"),
    ]


def classic(rows):
    """As in Spark's guide."""
    labels = f.StringIndexer(inputCol="grade", outputCol="indexedLabel").fit(rows)
    return features()[:1] + [
        f.VectorAssembler(inputCols=["x", "cityIndex", "rating", "code"], outputCol="features"),
        labels,
        f.VectorIndexer(inputCol="features", outputCol="indexedFeatures", maxCategories=4),
        c.RandomForestClassifier(labelCol="indexedLabel", featuresCol="indexedFeatures", numTrees=4, **SMALL),
        f.IndexToString(inputCol="prediction", outputCol="predictedLabel", labels=labels.labels),
    ]


def stacked(rows):
    """Two models feed a third, with coefficients that no export has."""
    return features() + [
        r.GBTRegressor(labelCol="label", predictionCol="first", maxIter=2, **SMALL),
        r.GBTRegressor(labelCol="rating", predictionCol="second", maxIter=1, **SMALL),
        f.VectorAssembler(inputCols=["features", "first", "second"], outputCol="stacked"),
        c.LogisticRegression(featuresCol="stacked", labelCol="code", maxIter=3),
    ]


def ending_in(learner, **params):
    def stages(rows):
        made = learner(**SMALL)
        # Not every parameter is a keyword of the constructor.
        return features() + [made.copy({made.getParam(name): value for name, value in params.items()})]

    return stages


MODELS = {
    "tree-classifier": ending_in(c.DecisionTreeClassifier, labelCol="code", **THRESHOLDS, **WEIGHTED),
    "tree-regressor": ending_in(r.DecisionTreeRegressor, labelCol="huge"),
    "classic": classic,
    "forest-regressor": ending_in(r.RandomForestRegressor, numTrees=3, **WEIGHTED),
    "gbt-classifier": ending_in(c.GBTClassifier, maxIter=3),
    "gbt-regressor": ending_in(r.GBTRegressor, maxIter=3, lossType="absolute", labelCol="rating"),
    "stacked": stacked,
}
frames = {}


def frame(rows, types):
    lines = "\n".join(json.dumps(row) for row in rows)
    if lines not in frames:
        schema = StructType()
        for name, kind in types.items():
            schema.add(name, "integer" if kind == "int" else kind)
        path = "rows-%d.json" % len(frames)
        with open(path, "w", encoding="utf-8") as file:
            file.write(lines)
        frames[lines] = spark.read.schema(schema).json(path).cache()
    return frames[lines]


def scores(model, case):
    scored = model.transform(frame(case["rows"], case["schema"]))
    names = [name for name in ["prediction", "probability", "rawPrediction", "predictedLabel"] if name in scored.columns]
    plain = lambda value: value.toArray().tolist() if hasattr(value, "toArray") else value
    trees = [stage for stage in model.stages if hasattr(type(stage), "featureImportances")]
    return {
        "rows": [dict(zip(names, map(plain, row))) for row in scored.select(names).collect()],
        "importances": plain(trees[0].featureImportances),
    }


def save(name, case):
    rows = frame(asked["training"], case["schema"])
    model = Pipeline(stages=MODELS[name](rows)).fit(rows)
    model.save(case["folder"])
    return scores(model, case)


def load(name, case):
    return scores(PipelineModel.load(case["folder"]), case)


def attempt(work, name, case):
    try:
        return work(name, case)
    except Exception as error:
        return {"error": str(error)[:2000]}


answer(
    {
        "version": spark.version,
        "saved": {name: attempt(save, name, case) for name, case in asked.get("save", {}).items()},
        "loaded": {name: attempt(load, name, case) for name, case in asked.get("load", {}).items()},
    }
)
