// @most/core has no array source and no fold. Both are built here from its public parts, as its users do.
import { newStream, propagateTask, run } from '@most/core';
import { asap, newDefaultScheduler } from '@most/scheduler';

export * from '@most/core';

const defaultScheduler = newDefaultScheduler();

function emitAll(time, array, sink) {
  for (let i = 0; i < array.length; i++) sink.event(time, array[i]);
  sink.end(time);
}

export const fromArray = (array) =>
  newStream((sink, scheduler) => asap(propagateTask(emitAll, array, sink), scheduler));

// A sink of its own, because `scan` and `runEffects` would charge most for two more stages than the job needs.
class ReduceSink {
  constructor(reducer, seed, resolve, reject) {
    this.reducer = reducer;
    this.result = seed;
    this.resolve = resolve;
    this.reject = reject;
  }

  event(_time, item) {
    this.result = this.reducer(this.result, item);
  }

  end() {
    this.resolve(this.result);
  }

  error(_time, failure) {
    this.reject(failure);
  }
}

export const reduce = (reducer, seed, stream) =>
  new Promise((resolve, reject) => run(new ReduceSink(reducer, seed, resolve, reject), defaultScheduler, stream));
