// Plain JavaScript, so that the built command can preload it.

/** Makes deadlines pass that many times as fast. Returns what undoes it. */
export function speedUpClock(factor) {
  const { setTimeout } = globalThis;
  const now = performance.now.bind(performance);
  globalThis.setTimeout = (callback, milliseconds, ...rest) =>
    setTimeout(callback, milliseconds / factor, ...rest);
  performance.now = () => now() * factor;
  return () => {
    globalThis.setTimeout = setTimeout;
    performance.now = now;
  };
}

/** The environment of a process whose clock does so. */
export function withFastClock(factor) {
  const preload = `import { speedUpClock } from '${import.meta.url}'; speedUpClock(${factor});`;
  return { NODE_OPTIONS: `--import=data:text/javascript;base64,${btoa(preload)}` };
}
