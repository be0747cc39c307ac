"""Checks each exported graph against the ONNX standard, and runs it in onnxruntime."""

import numpy as np
import onnx
import onnxruntime
from exchange import answer, question

DTYPES = {"tensor(double)": np.float64, "tensor(float)": np.float32, "tensor(string)": object}


def column(rows, graph_input):
    dtype = DTYPES[graph_input.type]
    null = "" if dtype is object else np.nan
    cells = [null if row[graph_input.name] is None else row[graph_input.name] for row in rows]
    return np.array(cells, dtype).reshape(len(rows), -1)


def run(case):
    onnx.checker.check_model(case["file"], full_check=True)
    session = onnxruntime.InferenceSession(case["file"])
    feed = {each.name: column(case["rows"], each) for each in session.get_inputs()}
    outputs = [np.where(np.isnan(values), None, values).tolist() for values in session.run(None, feed)]
    return {
        "outputs": [each.name for each in session.get_outputs()],
        "classes": session.get_modelmeta().custom_metadata_map.get("classes"),
        "rows": [dict(zip(["prediction", "probability", "rawPrediction"], row)) for row in zip(*outputs)],
    }


answer({name: run(case) for name, case in question().items()})
