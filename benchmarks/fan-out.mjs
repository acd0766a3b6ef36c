const EVENTS = 10_000;

/**
 * The workload that sends numbered events to async subscribers. Each must handle all of them, in order and one at a time.
 * `handlerFor(tally)` makes a subscriber's handler, which each workload writes for itself; `fixtures.mjs` says why.
 */
export function fanOut(subscribers, handlerFor) {
  const run = (deliver) => async () => {
    const tallies = Array.from({ length: subscribers }, () => ({ handled: 0, misplaced: 0 }));
    await deliver(tallies.map(handlerFor));
    return tallies;
  };

  return {
    title: `10,000 events to ${subscribers} async subscriber${subscribers === 1 ? '' : 's'}`,
    operations: EVENTS,
    target: 1,
    expected: Array.from({ length: subscribers }, () => ({ handled: EVENTS, misplaced: 0 })),
    versions: {
      'mutiny-ts': ({ EventBus, topic }) =>
        run(async (handlers) => {
          const bus = new EventBus();
          const numbers = topic('numbers');
          for (const handler of handlers) bus.subscribe(numbers, handler);
          for (let n = 0; n < EVENTS; n++) await bus.publish(numbers, n);
          await bus.close();
        }),

      // It has no queues: awaiting each emit is what keeps a handler's calls apart.
      emittery: ({ Emittery }) =>
        run(async (handlers) => {
          const emitter = new Emittery();
          for (const handler of handlers) emitter.on('numbers', handler);
          for (let n = 0; n < EVENTS; n++) await emitter.emit('numbers', n);
        }),

      // It has no back-pressure: concatMap holds every event that waits.
      rxjs: ({ Subject, concatMap, lastValueFrom }) =>
        run(async (handlers) => {
          const subject = new Subject();
          const ends = handlers.map((handler) => lastValueFrom(subject.pipe(concatMap(handler))));
          for (let n = 0; n < EVENTS; n++) subject.next(n);
          subject.complete();
          await Promise.all(ends);
        }),
    },
    floors: {
      // The handlers alone, with no publisher and no queue.
      loops: () =>
        run((handlers) =>
          Promise.all(
            handlers.map(async (handler) => {
              for (let n = 0; n < EVENTS; n++) await handler(n);
            }),
          ),
        ),
    },
  };
}
