// The warnings that the promotion gate acts on.
export const DUPLICATE_ROWS = 'duplicate-rows';
export const NO_SIGNAL = 'no-signal';
