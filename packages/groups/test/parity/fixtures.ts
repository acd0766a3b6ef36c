import { Multi, Uni } from 'mutiny-ts';
import type { Clock } from './clock.js';

export type Notes = Record<string, string[]>;

class IoError extends Error {}
class StateError extends Error {}

const causes = (failure: unknown): unknown[] =>
  failure instanceof AggregateError ? failure.errors.flatMap(causes) : [failure];

/** Renders an item or a failure as the cases spell it. A composite is flattened and sorted. */
export function show(value: unknown): string {
  if (value instanceof AggregateError) return `${value.name}(${causes(value).map(show).sort().join(', ')})`;
  if (value instanceof IoError || value instanceof StateError) return `${value.constructor.name}(${value.message})`;
  if (value instanceof TypeError || value instanceof RangeError) return String(value);
  if (value instanceof Error) return value.name;
  if (value instanceof Map) return `{${[...value].map(([key, item]) => `${show(key)}=${show(item)}`).sort()}}`;
  if (value instanceof Set) return `{${[...value].map(show).sort()}}`;
  if (Array.isArray(value)) return `[${Array.from(value, show)}]`;
  return String(value ?? null);
}

/** The names that a chain may use besides the library's own. */
export function createFixtures(clock: Clock, notes: Notes) {
  /** Records the time and the values under a tag. */
  function note(tag: string, ...values: unknown[]): void {
    (notes[tag] ??= []).push([clock.now, ...values.map(show)].join(' '));
  }

  /** Records the time under a tag, and returns how often that tag has been recorded. */
  function count(tag: string): number {
    note(tag);
    return notes[tag].length;
  }

  function raise(message: string): never {
    throw new StateError(message);
  }

  const settle = (delay: number, outcome: (emitter: any) => void) =>
    Uni.createFrom().emitter((emitter) => {
      const timer = clock.add(() => outcome(emitter), delay);
      emitter.onTermination(() => clock.remove(timer));
    });

  /** Notes each subscription to a source, and each cancellation. */
  const watcher = (type: any) => (tag: string, source: any) =>
    type.createFrom().deferred(() => {
      note(tag, 'start');
      return source.onCancellation().invoke(() => note(tag, 'cancel'));
    });

  /** Fails for the first `failures` subscriptions, then gives the item. */
  const flaky = (tag: string, failures: number, item: unknown) =>
    Uni.createFrom().item(() => {
      const attempt = count(tag);
      if (attempt <= failures) throw new IoError(`try ${attempt}`);
      return item;
    });

  /** '10:1 20:end' emits 1 after 10 ms and completes after 20; '20:!a' fails with IoError('a'). */
  const timeline = (script: string) =>
    Multi.createFrom().emitter((emitter) => {
      const signal = (what: string) => {
        if (what === 'end') emitter.complete();
        else if (what.startsWith('!')) emitter.fail(new IoError(what.slice(1)));
        else emitter.emit(Number(what));
      };
      const timers = script.split(' ').map((event) => {
        const [at, what] = event.split(':');
        return clock.add(() => signal(what), Number(at));
      });
      emitter.onTermination(() => timers.forEach((timer) => clock.remove(timer)));
    });

  return {
    IoError,
    StateError,
    note,
    count,
    raise,
    flaky,
    timeline,
    sum: (items: Iterable<number>) => [...items].reduce((a, b) => a + b, 0),
    failOn: (item: unknown, bad: unknown) => (item === bad ? raise(`on ${item}`) : item),
    later: (delay: number, item: unknown) => settle(delay, (emitter) => emitter.complete(item)),
    failLater: (delay: number, message: string) => settle(delay, (emitter) => emitter.fail(new IoError(message))),
    watch: watcher(Uni),
    watchAll: watcher(Multi),
  };
}
