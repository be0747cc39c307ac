// Automatic interactions compare a category with text, which ONNX does by a look-up.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { exportModel } from '../../cli/commands/export.ts';
import { writeModel } from '../../local/runner/model-folder.ts';
import { Predictor } from '../../shared/model/predictor.ts';
import { expectSameScores, SCHEMA, STRANGE_ROWS, TRAINING_ROWS } from '../interop/synthetic.ts';
import { train } from '../pipeline/auto/train.ts';
import { scratchFolder } from '../support/files.ts';
import { askPython } from '../support/python.ts';

const COLUMNS = {
  quoted: "if(city = 'St. John\\'s', x, 0)",
  filled: "if(coalesce(city, '(missing)') = '(missing)', x, 1)",
  nullStaysNull: "coalesce(double(city = 'Oslo'), 5)",
  coded: "if(string(code) = '2', x, 0)",
  flagged: "if(string(flag) = 'true', x, 0)",
};

test('a comparison with text gives in onnxruntime what it gives here', async () => {
  const folder = scratchFolder();
  const [data, file] = ['rows.json', 'model.onnx'].map((name) => join(folder, name));
  writeFileSync(data, JSON.stringify(TRAINING_ROWS));
  const items = Object.entries(COLUMNS).map(([name, sql]) => `${sql} AS ${name}`);
  const stages = [
    { SQLTransformer: { statement: `SELECT ${items.join(', ')} FROM __THIS__` } },
    { VectorAssembler: { inputCols: Object.keys(COLUMNS), outputCol: 'features' } },
    { LogisticRegression: { regParam: 0.01, standardization: false } },
  ];
  const model = await train({ source: { types: SCHEMA }, label: 'label', stages }, { data });
  await writeModel(folder, model);
  await exportModel(folder, { format: 'onnx', out: file });
  const { text } = await askPython('onnx_run.py', { text: { file, rows: STRANGE_ROWS } });
  expectSameScores(new Predictor(model).predict(STRANGE_ROWS), text.rows, 1e-9);
});
