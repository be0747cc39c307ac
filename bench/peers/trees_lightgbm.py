"""100 trees of 31 leaves in Polars and LightGBM: trees_lightgbm.py DATA OUT TRAIN_SHARE."""

import json
import os
import sys

import lightgbm
import numpy as np
import polars as pl
from sklearn.metrics import log_loss, roc_auc_score

data, out, train_share = sys.argv[1:]
rows = pl.read_parquet(data)
is_train = np.random.default_rng(1234).random(len(rows)) < float(train_share)
sets = {
    name: (part.drop("y").to_numpy(), part["y"].to_numpy())
    for name, part in [("train", rows.filter(is_train)), ("test", rows.filter(~is_train))]
}
del rows

# Without a choice, LightGBM would first spend time on trying both ways to build histograms.
params = {"objective": "binary", "num_leaves": 31, "force_row_wise": True, "num_threads": len(os.sched_getaffinity(0)), "verbose": -1}
model = lightgbm.train(params, lightgbm.Dataset(*sets["train"]), num_boost_round=100)

result = {}
for name, (features, labels) in sets.items():
    probabilities = model.predict(features, num_threads=params["num_threads"])
    result |= {f"{name}Auc": roc_auc_score(labels, probabilities), f"{name}Loss": log_loss(labels, probabilities)}
os.makedirs(out, exist_ok=True)
model.save_model(os.path.join(out, "lightgbm.txt"))
print(json.dumps(result))
