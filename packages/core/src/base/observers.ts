import { reportOrLog } from './errors/report.js';
import { isPromise } from './values/shapes.js';

/** What {@link Infrastructure.observe} hears. `name` is that of the run, the guard or the budget, where it has one. */
export type LibraryEvent =
  /** A run of a named Uni or Multi starts. `run` is the same object in its `end`. */
  | { readonly type: 'start'; readonly name: string; readonly run: object }
  /** It ends, `duration` milliseconds later. */
  | {
      readonly type: 'end';
      readonly name: string;
      readonly run: object;
      readonly duration: number;
      readonly outcome: 'success' | 'failure' | 'cancel';
      readonly failure: unknown;
    }
  /** A retry, counted from 0, is about to wait for `delay` milliseconds. */
  | { readonly type: 'retry'; readonly failure: unknown; readonly retry: number; readonly delay: number }
  /** A budget has refused a retry. */
  | { readonly type: 'budget-spent'; readonly name: string | undefined; readonly failure: unknown }
  /** No item came within `limit` milliseconds. */
  | { readonly type: 'timeout'; readonly limit: number }
  /** A hedge starts its extra attempt number `attempt`, counted from 1. */
  | { readonly type: 'hedge'; readonly attempt: number }
  /** A call joins or leaves the queue of a guard, in which `waiting` calls then wait. */
  | {
      readonly type: 'queued' | 'dequeued';
      readonly name: string | undefined;
      readonly guard: object;
      readonly waiting: number;
    }
  /** A guard refuses a call. */
  | { readonly type: 'refused'; readonly name: string | undefined; readonly guard: object; readonly failure: Error }
  /** A circuit breaker changes its state. */
  | {
      readonly type: 'breaker';
      readonly name: string | undefined;
      readonly guard: object;
      readonly state: 'closed' | 'open' | 'half-open';
      readonly previous: 'closed' | 'open' | 'half-open';
    }
  /** A bus is given an event, has handled one, or has dropped one from a full queue. `queued` of the topic's events then wait in this process. */
  | { readonly type: 'publish' | 'handle' | 'drop'; readonly topic: string; readonly queued: number }
  /** A subscriber of a bus gives an event up. */
  | { readonly type: 'give-up'; readonly topic: string; readonly attempts: number; readonly failure: unknown };

/** Makes spans, and keeps track of which is active. An observer only listens, and so cannot do that. */
export interface Tracer {
  startRun(name: string): TracedRun;
  /** The span of a handler's work on one event, under the publisher's. */
  startHandling(topic: string, group: string | undefined, headers: TraceHeaders | undefined): TracedRun;
  /** What a handler needs of the span that is active now, if there is one. */
  headers(): TraceHeaders | undefined;
}

export type TraceHeaders = Readonly<Record<string, string>>;

/** One span. None of its methods throws. */
export interface TracedRun {
  /** Runs `task` with this span active. */
  inside<R>(task: () => R): R;
  /** Runs `task` with the span active that was so before this one. */
  outside(task: () => void): void;
  end(outcome: 'success' | 'failure' | 'cancel', failure?: unknown): void;
}

type Observer = (event: LibraryEvent) => void;

/** Write `observers.tell?.({ … })`: with no observer, that is one check, and the event is never made. */
export const observers: { tell: Observer | undefined; tracer: Tracer | undefined } = {
  tell: undefined,
  tracer: undefined,
};

/** Replaced at each change, so that an observer may come or go during an event. */
let entries: readonly { readonly observer: Observer }[] = [];

export function addObserver(observer: Observer): () => void {
  const entry = { observer };
  setEntries([...entries, entry]);
  return () => setEntries(entries.filter((other) => other !== entry));
}

export function removeObservers(): void {
  setEntries([]);
  observers.tracer = undefined;
}

function setEntries(changed: typeof entries): void {
  entries = changed;
  observers.tell = entries.length > 0 ? tellAll : undefined;
}

function tellAll(event: LibraryEvent): void {
  for (const { observer } of entries) {
    try {
      const result: unknown = observer(event);
      if (isPromise(result)) result.then(undefined, reportFault);
    } catch (thrown) {
      reportFault(thrown);
    }
  }
}

/** A fault in monitoring must not end the process, as an unhandled failure does by default. */
export function reportFault(thrown: unknown): void {
  reportOrLog(thrown, 'an observer failed');
}
