"""Metrics of given predictions by Spark and scikit-learn, and their uncertainty by the bootstrap."""

import numpy as np
from exchange import answer, question, spark_session
from pyspark.ml.evaluation import RegressionEvaluator
from sklearn import metrics

METRICS = {"rmse": metrics.root_mean_squared_error, "mae": metrics.mean_absolute_error, "r2": metrics.r2_score}
RESAMPLES = 2000


def measure(spark, case):
    labels, predictions, rival = (np.array(case[key], dtype=float) for key in ("labels", "predictions", "rival"))
    frame = spark.createDataFrame(zip(labels.tolist(), predictions.tolist()), ["label", "prediction"]).cache()
    rows = np.random.default_rng(0).integers(len(labels), size=(len(labels), RESAMPLES))

    def resampled(metric, predicted):
        return metric(labels[rows], predicted[rows], multioutput="raw_values")

    return {
        "spark": {name: RegressionEvaluator(metricName=name).evaluate(frame) for name in METRICS},
        "sklearn": {name: metric(labels, predictions) for name, metric in METRICS.items()},
        "baseline": {name: metric(labels, np.full_like(labels, case["mean"])) for name, metric in METRICS.items()},
        "bootstrap": {
            name: np.quantile(resampled(metric, predictions), [0.025, 0.975]).tolist()
            for name, metric in METRICS.items()
        },
        "standardError": np.std(resampled(METRICS["rmse"], predictions) - resampled(METRICS["rmse"], rival)),
    }


session = spark_session()
answer({case["name"]: measure(session, case) for case in question()})
