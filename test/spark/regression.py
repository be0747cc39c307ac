"""Fits and saves each regression in Spark. Scores blobfit's exports of the same in Spark and in onnxruntime."""

import numpy as np
import onnx
import onnxruntime
from exchange import answer, question, spark_session
from pyspark.ml import Pipeline, PipelineModel, feature, regression
from scipy import stats

asked = question()
spark = spark_session()
rows = [{key: value if isinstance(value, str) else float(value) for key, value in row.items()} for row in asked["rows"]]
frame = spark.createDataFrame(rows).coalesce(1).localCheckpoint()


def stage(entry):
    [(name, params)] = entry.items()
    return getattr(feature if hasattr(feature, name) else regression, name)(**params)


def predictions(model):
    return [row[0] for row in model.transform(frame).select("prediction").collect()]


def estimates(learner):
    if learner.getRegParam() > 0:
        return {}
    try:
        return {"standardErrors": learner.summary.coefficientStandardErrors, "pValues": learner.summary.pValues}
    except Exception as error:
        # Spark has them only where it solved the normal equations.
        if "No Std. Error" not in str(error):
            raise
        return {}


def run_onnx(file):
    onnx.checker.check_model(file, full_check=True)
    session = onnxruntime.InferenceSession(file)
    feed = {
        each.name: np.array([[row[each.name]] for row in rows], object if each.type == "tensor(string)" else np.float64)
        for each in session.get_inputs()
    }
    return session.run(["prediction"], feed)[0].tolist()


def answer_for(case):
    model = Pipeline(stages=[stage(entry) for entry in case["stages"]]).fit(frame)
    model.save(case["saved"])
    return {
        "fit": {"predictions": predictions(model), **estimates(model.stages[-1])},
        "exported": predictions(PipelineModel.load(case["exported"])),
        "onnx": run_onnx(case["onnx"]) if "onnx" in case else None,
    }


answer(
    {
        "version": spark.version,
        "cases": {name: answer_for(case) for name, case in asked["cases"].items()},
        "tails": {
            "normal": [[z, stats.norm.cdf(z)] for z in asked["points"]],
            "student": [[t, df, 2 * stats.t.sf(abs(t), df)] for t in asked["points"] for df in asked["freedoms"]],
        },
    }
)
