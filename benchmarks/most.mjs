// @most/core has no array source and no fold. Both are built here from its public parts, as its users do.
import { newStream, propagateTask, runEffects, tap } from '@most/core';
import { asap, newDefaultScheduler } from '@most/scheduler';

export * from '@most/core';

const defaultScheduler = newDefaultScheduler();

function emitAll(time, array, sink) {
  for (let i = 0; i < array.length; i++) sink.event(time, array[i]);
  sink.end(time);
}

export const fromArray = (array) =>
  newStream((sink, scheduler) => asap(propagateTask(emitAll, array, sink), scheduler));

export async function reduce(reducer, seed, stream) {
  let result = seed;
  const accumulate = (item) => {
    result = reducer(result, item);
  };
  await runEffects(tap(accumulate, stream), defaultScheduler);
  return result;
}
