import { TimeoutException } from 'mutiny-ts';
import { HttpError } from 'mutiny-ts/http';

export type Log = (subject: string, event: string) => void;

/** Prints a heading, and gives a log whose lines carry the time since then. */
export function startTimeline(heading: string): Log {
  const start = performance.now();
  console.log(`\n${heading}`);
  return (subject, event) => {
    const elapsed = String(Math.round(performance.now() - start));
    console.log(`${elapsed.padStart(6)} ms  ${subject.padEnd(10)} ${event}`);
  };
}

/** A failure in a few words. */
export function explain(failure: unknown): string {
  if (failure instanceof TimeoutException) return 'timed out';
  if (failure instanceof HttpError) return `HTTP ${failure.status}`;
  if (!(failure instanceof Error)) return String(failure);
  // `fetch` says only "fetch failed", or that it was aborted, and keeps the reason in `cause`.
  if (failure.cause) return explain(failure.cause);
  return 'code' in failure && failure.code === 'ECONNRESET' ? 'connection reset' : failure.message;
}
