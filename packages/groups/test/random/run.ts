import { getEventListeners } from 'node:events';
import { Infrastructure } from 'mutiny-ts';
import type { Multi, Subscription } from 'mutiny-ts';
import { VirtualScheduler } from 'mutiny-ts/testing';
import { Boom } from './world.js';
import type { World } from './world.js';

/** Everything at once; one more from inside each handler; or a few more whenever the subscriber has none left. */
export type Demand = 'all' | 'inside' | 1 | 3;

/** Something that happens in the `at`th callback of the chain, or the `at`th signal to its subscriber. */
export interface Disturbance {
  readonly act: 'cancel' | 'abort' | 'throw' | 'request';
  readonly where: 'callback' | 'signal';
  readonly at: number;
}

export interface Outcome {
  readonly items: number[];
  readonly end: string;
}

/** Runs a chain on virtual time until nothing is left to do. What it finds wrong goes to `world.breaches`. */
export async function run(
  chain: Multi<number>,
  world: World,
  demand: Demand,
  disturbances: readonly Disturbance[],
): Promise<Outcome> {
  const clock = new VirtualScheduler();
  const controller = new AbortController();
  const ownThrow = new Boom('the subscriber');
  const breach = (problem: string) => void world.breaches.push(problem);
  Infrastructure.setDefaultScheduler(clock);
  Infrastructure.setUnhandledFailureHandler(
    (failure) => failure === ownThrow || breach(`unhandled: ${(failure as Error).stack}`),
  );
  Infrastructure.setDroppedFailureHandler(
    (failure) => failure instanceof TypeError && breach(`dropped: ${failure.stack}`),
  );

  const items: number[] = [];
  const counts = { callback: 0, signal: 0 };
  let subscription: Subscription | undefined;
  let [owed, end, busy] = [0, '', false];

  const request = (n: number) => subscription && ((owed += n), subscription.request(n));
  const disturb = (where: Disturbance['where']) => {
    const at = counts[where]++;
    for (const { act } of disturbances.filter((one) => one.where === where && one.at === at)) {
      if (act === 'request') request(1);
      else if (act === 'abort') controller.abort(new Boom('aborted'));
      else if (act === 'throw' && where === 'callback') throw new Boom('a callback');
      else if (subscription) {
        end ||= 'cancelled';
        if (act === 'throw') throw ownThrow;
        subscription.cancel();
      }
    }
  };
  const signal = (handle: () => void) => {
    if (end || busy) breach(`the subscriber got a signal ${end ? `after it was ${end}` : 'inside another'}`);
    busy = true;
    try {
      handle();
      disturb('signal');
    } finally {
      busy = false;
    }
  };
  const topUp = () => typeof demand === 'number' && owed === 0 && clock.schedule(() => end || request(demand), 0);

  world.disturb = () => disturb('callback');
  chain
    .subscribe()
    .using({ signal: controller.signal })
    .withSubscriber({
      onSubscribe: (given) =>
        signal(() => {
          subscription = given;
          if (typeof demand === 'number') topUp();
          else request(demand === 'all' ? Infinity : 1);
        }),
      onItem: (item) =>
        signal(() => {
          if (--owed < 0) breach('the subscriber got more than it requested');
          items.push(item);
          if (demand === 'inside') request(1);
          else topUp();
        }),
      onFailure: (failure) =>
        signal(() => {
          end = `failed with ${failure}`;
          if (/TypeError|RangeError/.test(end)) breach(`${(failure as Error).stack}`);
        }),
      onCompletion: () => signal(() => (end = 'completed')),
    });
  await clock.runAll(20_000).catch(() => breach('timers went on without end'));
  Infrastructure.reset();

  if (!end) breach('the stream stalled');
  if (getEventListeners(controller.signal, 'abort').length > 0) breach('a listener was left on the signal');
  if (clock.now() >= 3_600_000) breach('a timer was left running');
  for (const { name } of world.open) breach(`${name} was never closed`);
  return { items, end };
}
