import { throughGuards } from './guards.mjs';

// mutiny-ts makes an AbortSignal only for a call that reads it, as one that passes it to `fetch` does.
export default {
  ...throughGuards(async (n, { signal }) => (signal.aborted ? NaN : n)),
  title: 'the same four guards, around a call that reads its signal',
  target: 1,
};
