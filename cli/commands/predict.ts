import { readModel } from '../../local/runner/model-folder.ts';
import { openDestination } from '../predict/destination.ts';
import { openInput } from '../predict/input.ts';
import { outputChoice, type PredictOptions } from '../predict/output-choice.ts';
import { scoreInput } from '../predict/score-input.ts';
import { describeScoring } from '../terminal/describe-scoring.ts';
import { note, noteWarnings } from '../terminal/output.ts';
import { exitOnSignals } from '../terminal/progress.ts';

export async function predict(modelPath: string, path: string, options: PredictOptions): Promise<void> {
  exitOnSignals();
  const choice = outputChoice(options);
  const [model, input] = await Promise.all([readModel(modelPath), openInput(path)]);
  const destination = await openDestination(options.out, path, modelPath);
  const summary = await scoreInput(model, input, choice, destination);
  await destination.close();
  note(describeScoring(summary));
  noteWarnings(summary.warnings);
  if (options.out !== undefined) note(`Wrote ${options.out}`);
}
