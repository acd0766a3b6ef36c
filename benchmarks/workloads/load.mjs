// The time is that of the loader in libraries.mjs. Ours loads the main entry; effect, three modules.
export default {
  title: 'load the package',
  measures: 'load',
  operations: 1,
  expected: 1,
  target: 1,
  versions: {
    'mutiny-ts':
      ({ Uni }) =>
      () =>
        Uni.createFrom().item(1),
    rxjs:
      ({ of, firstValueFrom }) =>
      () =>
        firstValueFrom(of(1)),
    effect:
      ({ Effect }) =>
      () =>
        Effect.runPromise(Effect.succeed(1)),
    cockatiel:
      ({ noop }) =>
      () =>
        noop.execute(() => 1),
  },
  floors: {
    // It only retries.
    'p-retry':
      ({ pRetry }) =>
      () =>
        pRetry(() => 1),
  },
};
