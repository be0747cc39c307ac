import { SCORING_OPERATIONS } from '../../shared/batch/scoring-flow.ts';
import { OperationRegistry } from '../../shared/engine/flow/drive.ts';
import { TRAINING_OPERATIONS } from '../../shared/train/training-flow.ts';

const SHOWN = {
  ...TRAINING_OPERATIONS,
  ...SCORING_OPERATIONS,
  plan: [...TRAINING_OPERATIONS.plan, ...SCORING_OPERATIONS.plan],
};

export const LOCAL_OPERATIONS = new OperationRegistry(Object.values(SHOWN).flat());

export function stepShownFor(operation: string): string {
  return (
    Object.entries(SHOWN).find(([, operations]) => operations.some(({ name }) => name === operation))?.[0] ??
    operation
  );
}
