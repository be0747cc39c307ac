"""Fits LightGBM to each case, and leaves the tables in `folder` as compressed sparse rows for blobfit to fit too."""
import json
import re
import time
from pathlib import Path

import lightgbm as lgb
import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.feature_extraction.text import HashingVectorizer

question = json.loads(Path("question.json").read_text())
NAMES = {"catl2": "cat_l2", "lambdaL1": "lambda_l1", "lambdaL2": "lambda_l2"}


def public(name):
    """Strings become categories, text hashed word counts, and timestamps seconds."""
    folder = Path(question["tables"])
    entry = pd.read_csv(folder / "index.csv").set_index("name").loc[name]
    parts = [pd.read_parquet(folder / name / f"{part}.parquet") for part in ("train", "test")]
    frame = pd.concat(parts, ignore_index=True)
    y = frame.pop(entry.label).to_numpy()
    if entry.task != "regression":
        y = np.unique(y, return_inverse=True)[1]
    if frame.shape[1] == 1:
        words = HashingVectorizer(n_features=2**18, alternate_sign=False, norm=None)
        return words.transform(frame.iloc[:, 0]), y, {}, len(parts[0])
    arities = {}
    for feature, column in enumerate(frame):
        if frame[column].dtype == "str":
            frame[column], levels = pd.factorize(frame[column], use_na_sentinel=False)
            arities[feature] = len(levels)
        elif frame[column].dtype.kind == "M":
            frame[column] = frame[column].astype("int64") / 1e6
    return frame.to_numpy(float), y, arities, len(parts[0])


def synthetic(features, label, rows=16_000):
    random = np.random.default_rng(len(features + label))
    x, arities = random.normal(size=(rows, 8)), {}
    if features == "steps":
        x = np.clip(np.round(2 * x), -4, 4)
    signal = x[:, 0] * x[:, 1] / 2 + np.sin(2 * x[:, 2]) + x[:, 3] / 2
    if features in ("missing", "steps"):
        absent = random.random(x.shape) < [0.3, 0, 0.1, 0.05, 0.5, 0, 0, 0]
        signal += 1.0 * absent[:, 4] - absent[:, 2]
        x[absent] = np.nan
    if features == "categories":
        arities = {4: 3, 5: 12, 6: 60, 7: 700}
        for feature, arity in arities.items():
            x[:, feature] = np.floor(arity * random.random(rows) ** 3)
            signal += random.normal(size=arity)[x[:, feature].astype(int)] / 2
    if features == "sparse":
        columns = (2**18 * random.random((rows, 30)) ** 12).astype(int)
        x = sparse.csr_matrix((random.normal(1, size=columns.size), (np.repeat(range(rows), 30), columns.ravel())), (rows, 2**18))
        signal = np.tanh(x[:, :60].toarray()) @ random.normal(size=60)
    noisy = signal + random.logistic(size=rows) / 2
    labels = {
        "binary": noisy > np.median(noisy),
        "multiclass": np.searchsorted(np.quantile(noisy, [0.1, 0.3, 0.6, 0.8]), noisy),
        "number": signal + random.standard_t(3, size=rows) / 2,
        "count": random.poisson(np.exp(np.tanh(signal / 2) * 2)),
    }
    return x, labels[label], arities, rows * 3 // 8


def write(name, x, y, weights):
    x = sparse.csr_matrix(x)
    x.sort_indices()
    arrays = {"offsets": x.indptr.astype("u4"), "indices": x.indices.astype("i4"), "values": x.data, "labels": y, "weights": weights}
    for kind, array in arrays.items():
        array.tofile(Path(question["folder"]) / f"{name}.{kind}")


answers = []
for number, case in enumerate(question["cases"]):
    x, y, arities, rows = public(case["table"]) if "table" in case else synthetic(case["features"], case["label"])
    y = y.astype(float)
    weights = 2.0 ** (np.arange(len(y)) % 4 - 1) if case.get("isWeighted") else np.ones(len(y))
    write(f"{number}-train", x[:rows], y[:rows], weights[:rows])
    write(f"{number}-test", x[rows:], y[rows:], weights[rows:])

    params = {NAMES.get(name) or re.sub("[A-Z]", lambda m: "_" + m[0].lower(), name): value for name, value in case["params"].items()}
    classes = int(y.max()) + 1 if params["objective"] in ("binary", "multiclass") else 0
    params |= {"num_class": classes if classes > 2 else 1, "num_threads": 1, "verbose": -1}
    start = time.process_time()
    data = lgb.Dataset(x[:rows], y[:rows], weight=weights[:rows] if case.get("isWeighted") else None, categorical_feature=list(arities))
    model = lgb.train(params, data)
    seconds = time.process_time() - start
    predicted = model.predict(x[:rows] if case.get("isExact") else x[rows:], num_threads=1)
    if classes == 2:
        predicted = np.c_[1 - predicted, predicted]
    predicted.tofile(Path(question["folder"]) / f"{number}.predicted")
    answers.append({"numFeatures": x.shape[1], "arities": arities, "classes": classes, "seconds": seconds})

Path("answer.json").write_text(json.dumps(answers))
