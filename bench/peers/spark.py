"""The benchmark's jobs in PySpark: a declared schema, only the needed columns, and the prepared rows cached."""

import json
import os
import statistics
import time

from arguments import MAX_ITER, REG_PARAM, SEED, TRAIN_SHARE, arguments
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.feature import HashingTF, OneHotEncoder, RFormula, StringIndexer, Tokenizer
from spark_session import spark

TAXI_TYPES = {
    "tpepPickupDateTime": "timestamp",
    "tpepDropoffDateTime": "timestamp",
    "passengerCount": "int",
    "tripDistance": "double",
    "rateCodeId": "int",
    "fareAmount": "double",
    "tipAmount": "double",
}


def read():
    if arguments.data.endswith(".parquet"):
        return spark.read.parquet(arguments.data)
    with open(arguments.data, encoding="utf-8-sig") as file:
        names = file.readline().strip().split(",")
    schema = ", ".join(f"{name} {TAXI_TYPES.get(name, 'string')}" for name in names)
    return spark.read.csv(arguments.data, header=True, schema=schema, escape='"')


def derive_taxi(trips):
    return trips.selectExpr(
        "passengerCount",
        "tripDistance",
        "fareAmount",
        "paymentType",
        "date_format(tpepPickupDateTime, 'HH') AS pickupHour",
        "date_format(tpepPickupDateTime, 'EEEE') AS weekdayString",
        "unix_timestamp(tpepDropoffDateTime) - unix_timestamp(tpepPickupDateTime) AS tripTimeSecs",
        "CASE WHEN tipAmount > 0 THEN 1 ELSE 0 END AS tipped",
        """CASE WHEN hour(tpepPickupDateTime) <= 6 OR hour(tpepPickupDateTime) >= 20 THEN 'Night'
                WHEN hour(tpepPickupDateTime) <= 10 THEN 'AMRush'
                WHEN hour(tpepPickupDateTime) <= 15 THEN 'Afternoon'
                ELSE 'PMRush' END AS trafficTimeBins""",
    )


def taxi():
    trips = read().where(
        """tpepPickupDateTime > '2016-01-01 00:00:00' AND tpepPickupDateTime < '2016-02-01 00:00:00'
        AND passengerCount > 0 AND passengerCount < 8
        AND tipAmount BETWEEN 0 AND 25 AND fareAmount BETWEEN 1 AND 250 AND tipAmount < fareAmount
        AND tripDistance > 0 AND tripDistance <= 100 AND rateCodeId <= 5 AND paymentType IN ('1', '2')"""
    )
    indexed = ["trafficTimeBinsIndex", "weekdayIndex"]
    return derive_taxi(trips).where("tripTimeSecs BETWEEN 30 AND 7200"), [
        StringIndexer(inputCols=["trafficTimeBins", "weekdayString"], outputCols=indexed),
        OneHotEncoder(inputCols=indexed, outputCols=["trafficTimeBinsVec", "weekdayVec"], dropLast=False),
        RFormula(
            formula="tipped ~ pickupHour + weekdayVec + passengerCount + tripTimeSecs + tripDistance"
            " + fareAmount + paymentType + trafficTimeBinsVec"
        ),
    ]


def text():
    notes = read().selectExpr(
        "coalesce(Violations, '') AS Violations",
        "CASE WHEN Results = 'Fail' THEN 1.0D WHEN Results IN ('Pass', 'Pass w/ Conditions') THEN 0.0D END AS label",
    )
    return notes.where("label IS NOT NULL"), [
        Tokenizer(inputCol="Violations", outputCol="words"),
        HashingTF(inputCol="words", outputCol="features"),
    ]


def fit(rows, stages):
    return Pipeline(stages=[*stages, LogisticRegression(maxIter=MAX_ITER, regParam=REG_PARAM)]).fit(rows)


def train_and_evaluate():
    rows, stages = {"taxi": taxi, "text": text}[arguments.job]()
    # randomSplit would first sort every partition.
    rows = rows.selectExpr("*", f"rand({SEED}) < {TRAIN_SHARE} AS isTrain").cache()
    train, test = rows.where("isTrain"), rows.where("NOT isTrain")
    model = fit(train, stages)
    evaluator = BinaryClassificationEvaluator()
    result = {"trainAuc": evaluator.evaluate(model.transform(train)), "testAuc": evaluator.evaluate(model.transform(test))}
    model.write().overwrite().save(os.path.join(arguments.out, "spark"))
    rows.unpersist()
    return result


def seconds(work, count):
    timings = []
    for _ in range(count):
        started = time.perf_counter()
        work()
        timings.append(time.perf_counter() - started)
    return timings


def main():
    if arguments.warm:
        return {"seconds": seconds(train_and_evaluate, 2 + arguments.warm)[2:]}
    if not (arguments.objective or arguments.one_row):
        return train_and_evaluate()
    rows, stages = {"taxi": taxi, "text": text}[arguments.job]()
    model = fit(rows.cache(), stages)
    if arguments.objective:
        return {"objective": model.stages[-1].summary.objectiveHistory[-1]}
    # A local relation, made once: Spark then scores it without starting a job.
    row = spark.createDataFrame(read().limit(1).toArrow())
    timings = seconds(lambda: model.transform(derive_taxi(row)).select("probability").collect(), 150)
    return {"microseconds": statistics.median(timings[50:]) * 1e6}


print(json.dumps(main()))
