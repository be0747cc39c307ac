// What a run's record says when the platform, and not a step, has failed it. Durable's own text is a .NET stack trace.
import type { Failure } from '../../errors.ts';
import { parseRunId } from '../run-id.ts';

const LESS_MEMORY = 'Lower BLOBFIT_MEMORY_MB or deploy larger instances';

export function keptCrashing(run: string, step: string): Failure {
  return {
    code: 'step-crashed',
    message: `The step ${step} kept crashing its worker or instance, most likely for lack of memory. ${LESS_MEMORY}, and ${howToRepeat(run)}.`,
  };
}

export function keptDying(run: string, resumes: number): Failure {
  return {
    code: 'orchestration-failed',
    message: `The run was resumed ${resumes} times, and Durable Functions failed or lost it each time. Unless the app was being upgraded, workers are crashing, most likely for lack of memory. ${LESS_MEMORY}, and ${howToRepeat(run)}.`,
  };
}

function howToRepeat(run: string): string {
  return parseRunId(run)?.kind === 'score' ? 'upload the file again' : 'start another run';
}
