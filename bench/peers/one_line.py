"""Trains LightGBM or CatBoost with its defaults on a table's train.parquet, and prints its loss on test.parquet."""

import argparse
import json
import os
import time

import numpy as np
import polars as pl

TEXT_COMPONENTS = 100
TIMED_ROWS = 1000

parser = argparse.ArgumentParser()
parser.add_argument("peer", choices=["lightgbm", "catboost"])
parser.add_argument("folder")
parser.add_argument("label")
parser.add_argument("task", choices=["binary", "multiclass", "regression"])
parser.add_argument("out")
parser.add_argument("--one-row", metavar="JSON", help="time the saved model on single rows instead, and write those here")
arguments = parser.parse_args()
is_regression = arguments.task == "regression"


def encode(column, known):
    """Gives a block of numbers for all rows, and whether it holds categories. Only the first `known` rows are learnt from."""
    if column.dtype.is_temporal():
        parts = column.dt.epoch("s"), column.dt.month(), column.dt.weekday(), column.dt.hour()
        return np.column_stack([part.cast(pl.Float64) for part in parts]), False
    if column.dtype != pl.String:
        return column.cast(pl.Float64).to_numpy()[:, None], False
    levels = column.head(known).drop_nulls().unique().sort()
    if 2 * len(levels) <= known:
        codes = column.replace_strict(levels, range(len(levels)), default=len(levels))
        return codes.to_numpy()[:, None], True
    # Neither peer reads text by default, so both get its latent semantic analysis.
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfVectorizer

    texts = column.fill_null("").to_list()
    terms = TfidfVectorizer(ngram_range=(1, 2), min_df=2, sublinear_tf=True).fit(texts[:known]).transform(texts)
    return TruncatedSVD(TEXT_COMPONENTS, random_state=0).fit(terms[:known]).transform(terms), False


def lightgbm_predictor(features, labels, categories):
    import lightgbm

    if arguments.one_row:
        return lightgbm.Booster(model_file=arguments.out).predict
    classes = int(labels.max()) + 1 if arguments.task == "multiclass" else 1
    settings = {"objective": arguments.task, "num_class": classes, "verbose": -1}
    model = lightgbm.train(settings, lightgbm.Dataset(features, labels, categorical_feature=categories))
    model.save_model(arguments.out)
    return model.predict


def catboost_predictor(features, labels, categories):
    import catboost

    def typed(rows):
        """It takes categories only as integers or strings."""
        if not categories:
            return rows
        mixed = rows.astype(object)
        mixed[:, categories] = rows[:, categories].astype(int)
        return mixed

    kind = catboost.CatBoostRegressor if is_regression else catboost.CatBoostClassifier
    model = kind(silent=True, allow_writing_files=False)
    if arguments.one_row:
        model.load_model(arguments.out)
    else:
        model.fit(typed(features), labels, cat_features=categories).save_model(arguments.out)
    return lambda rows: (model.predict if is_regression else model.predict_proba)(typed(rows))


def loss_of(predicted, labels):
    if is_regression:
        return np.sqrt(np.mean((predicted - labels) ** 2))
    shares = predicted if predicted.ndim == 2 else np.column_stack([1 - predicted, predicted])
    return -np.mean(np.log(np.maximum(shares[np.arange(len(labels)), labels], 1e-15)))


train, test = (pl.read_parquet(os.path.join(arguments.folder, f"{role}.parquet")) for role in ("train", "test"))
table, known = pl.concat([train, test]), len(train)
labels = table[arguments.label].to_numpy()
if not is_regression:
    labels = np.unique(labels, return_inverse=True)[1]
blocks, categories = [], []
for column in table.drop(arguments.label):
    block, is_category = encode(column, known)
    if is_category:
        categories.append(sum(earlier.shape[1] for earlier in blocks))
    blocks.append(block)
features = np.hstack(blocks).astype(float)

predictor = lightgbm_predictor if arguments.peer == "lightgbm" else catboost_predictor
predict = predictor(features[:known], labels[:known], categories)
if arguments.one_row:
    rows = test.head(TIMED_ROWS)
    rows.write_json(arguments.one_row)
    start = time.perf_counter()
    for row in range(known, known + len(rows)):
        predict(features[row : row + 1])
    print(json.dumps({"microseconds": (time.perf_counter() - start) * 1e6 / len(rows)}))
else:
    print(json.dumps({"loss": loss_of(predict(features[known:]), labels[known:])}))
