import { fanOut } from '../fan-out.mjs';

// A call that starts out of order, or before the last one has ended, finds the wrong count.
export default fanOut(10, (tally) => async (n) => {
  if (n !== tally.handled) tally.misplaced++;
  await undefined;
  tally.handled++;
});
