import * as library from 'mutiny-ts';
import type { Multi, Subscription, Uni } from 'mutiny-ts';
import { Clock, settleMicrotasks } from './clock.js';
import { createFixtures, show, type Notes } from './fixtures.js';

const MOST_EVENTS = 500;
const realQueueMicrotask = queueMicrotask;

type Log = (event: string) => void;

interface Run {
  cancel(): void;
  /** Requests more if the pattern of demand calls for it now, and says whether it did. */
  topUp(): boolean;
}

function followUni(uni: Uni<unknown>, log: Log): Run {
  const running = uni.subscribe().with(
    (item) => log(`item ${show(item)}`),
    (failure) => log(`failed ${show(failure)}`),
  );
  return { cancel: () => running.cancel(), topUp: () => false };
}

function followMulti(multi: Multi<unknown>, log: Log, demand: string, clock: Clock): Run {
  const [mode, ...amounts] = demand.split(' ');
  let subscription: Subscription | undefined;
  let owed = 0;
  let over = false;
  const request = (n: number) => {
    owed += n;
    subscription!.request(n);
  };
  const end = (event: string) => {
    over = true;
    log(event);
  };

  multi.subscribe().withSubscriber({
    onSubscribe(given) {
      subscription = given;
      if (mode === 'all') request(Infinity);
      if (mode === 'inside') request(1);
    },
    onItem(item) {
      log(`item ${show(item)}`);
      if (--owed < 0) log('MORE THAN REQUESTED');
      if (mode === 'inside') request(1);
    },
    onFailure: (failure) => end(`failed ${show(failure)}`),
    onCompletion: () => end('completed'),
  });
  if (mode === 'at') {
    for (const [at, n] of amounts.map((amount) => amount.split(':').map(Number))) clock.add(() => request(n), at);
  }

  return {
    cancel() {
      over = true;
      subscription!.cancel();
    },
    topUp() {
      if (mode !== 'by' || !subscription || over || owed !== 0) return false;
      request(Number(amounts[0]));
      return true;
    },
  };
}

/** Jest fails the whole file for an error thrown in a microtask, and cannot tell which case threw it. */
function catchInMicrotasks(onError: (error: unknown) => void): void {
  globalThis.queueMicrotask = (task) =>
    realQueueMicrotask(() => {
      try {
        task();
      } catch (error) {
        onError(error);
      }
    });
}

/**
 * Builds a chain from its text, runs it to its end on a fake clock, and returns what was seen, with times.
 *
 * @param demand - How a Multi is asked for items: 'all', 'inside' (one more from within `onItem`), 'by N' (N more once
 * idle) or 'at T:N T:N' (N at time T).
 */
export async function observe(chain: string, demand: string, cancelAt?: number) {
  const clock = new Clock().install();
  const events: string[] = [];
  const notes: Notes = {};
  const log: Log = (event) => {
    if (events.push(`${clock.now} ${event}`) > MOST_EVENTS) throw new Error('runaway');
  };
  catchInMicrotasks((error) => events.push(`uncaught ${error}`));
  try {
    const scope = { ...library, ...createFixtures(clock, notes) };
    const source = new Function('scope', `with (scope) return ${chain}`)(scope);
    const run = source instanceof library.Uni ? followUni(source, log) : followMulti(source, log, demand, clock);
    if (cancelAt !== undefined) clock.add(run.cancel, cancelAt);
    do await settleMicrotasks();
    while (events.length <= MOST_EVENTS && (run.topUp() || clock.step()));
  } catch (error) {
    events.push(`threw ${error}`);
  } finally {
    clock.uninstall();
    globalThis.queueMicrotask = realQueueMicrotask;
  }
  return { events, notes };
}
