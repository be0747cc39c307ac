import { loadTraining } from './load.ts';

void loadTraining().training.serveSteps();
