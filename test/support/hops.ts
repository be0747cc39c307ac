/** The queue messages that Durable Functions would send for one run, from the invocations that the host logged. */
export function countHops(log) {
  const invocations = (trigger) => log.filter((entry) => entry.trigger === trigger);
  const replays = invocations('orchestrationTrigger');
  const starts = replays.filter(({ historyLength }) => historyLength === replays[0].historyLength);
  const subOrchestrations = new Set(starts.map(({ instanceId }) => instanceId)).size - 1;
  // The run's own orchestration restarts only after a timer.
  const timers = starts.filter(({ instanceId }) => instanceId === starts[0].instanceId).length - 1;
  // A call and its result are a message each.
  return starts.length + subOrchestrations + timers + 2 * invocations('activityTrigger').length;
}
