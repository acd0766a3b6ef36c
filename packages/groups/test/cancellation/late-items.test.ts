import { Bulkhead, CircuitBreaker, Multi, Uni } from 'mutiny-ts';
import { after, start, Timeline } from '../support/clean-ups.js';
import { useFakeHost } from '../support/host.js';
import { boom, throwing } from '../support/values.js';

const host = useFakeHost();
const uni = Uni.createFrom();
let t: Timeline;
beforeEach(() => (t = new Timeline()));

const connect = uni.promise(() => after(30, 'client'));
const release = (item: unknown) => t.note(`released ${item}`)();

describe.each<[string, (acquire: Uni<unknown>) => Uni<unknown> | Multi<unknown>]>([
  [
    "a Uni's resource",
    (acquire) => uni.resource(() => acquire, throwing(boom)).withFinalizer(throwing(boom), throwing(boom), release),
  ],
  [
    "a Multi's resource",
    (acquire) =>
      Multi.createFrom()
        .resourceFromUni(() => acquire, throwing(boom))
        .withFinalizer(release),
  ],
  ['releaseLateItem', (acquire) => acquire.onCancellation().releaseLateItem(release)],
])('%s', (_, owning) => {
  async function cancelAt(millis: number, acquire: Uni<unknown>): Promise<string[]> {
    const run = start(owning(acquire));
    setTimeout(() => run.cancel(), millis);
    run.stopped.then(t.note('stopped'));
    return t.finish();
  }

  it.each<[string, (acquire: Uni<string>) => Uni<unknown>]>([
    ['nothing', (acquire) => acquire],
    ['a retry', (acquire) => acquire.onFailure().retry().atMost(2)],
    ['guards', (acquire) => acquire.guardedBy(new CircuitBreaker(), new Bulkhead({ concurrency: 1 }))],
    ['a timeout that has not expired', (acquire) => acquire.ifNoItem().after('1s').fail()],
    ['a zip', (acquire) => acquire.and(uni.item(0)).map(([client]) => client)],
    [
      'another resource',
      (acquire) =>
        uni
          .resource(
            () => 0,
            () => acquire,
          )
          .withFinalizer(() => {}),
    ],
    ['onSubscription', (acquire) => acquire.onSubscription().invoke(() => {})],
  ])('releases what arrives after the cancel, through %s', async (_, wrap) => {
    expect(await cancelAt(5, wrap(connect))).toEqual(['30 released client', '30 stopped']);
    expect(host.dropped).toEqual([]);
  });

  it('runs the remaining steps with a fresh signal, and each clean-up once', async () => {
    const aborted: boolean[] = [];
    const acquire = uni
      .promise(({ signal }) => after(30).then(() => aborted.push(signal.aborted)))
      .eventually(t.note('eventually'))
      .chain((_, { signal }) => after(10).then(() => aborted.push(signal.aborted)))
      .map(() => 'transaction');
    expect(await cancelAt(5, acquire)).toEqual(['5 eventually', '40 released transaction', '40 stopped']);
    expect(aborted).toEqual([true, false]);
  });

  it('releases an item that was waiting for a clean-up', async () => {
    expect(
      await cancelAt(
        35,
        connect.eventually(() => after(10)),
      ),
    ).toEqual(['40 released client', '40 stopped']);
  });

  it.each<[string, (attempt: Uni<unknown>) => Uni<unknown>]>([
    ['the promise', (attempt) => attempt],
    ['a remaining step', (attempt) => connect.chain(() => attempt)],
  ])('starts no new attempt if %s fails', async (_, place) => {
    const attempt = jest.fn(() => after(30).then(throwing(boom)));
    await cancelAt(5, place(uni.promise(attempt)).onFailure().retry().indefinitely());
    expect([attempt.mock.calls.length, t.events.length, host.dropped]).toEqual([1, 1, [[boom, 'late']]]);
  });

  it.each<[string, Uni<unknown>]>([
    [
      "a retry's predicate",
      uni
        .failure(boom)
        .onFailure()
        .retry()
        .whilst(() => after(30, true)),
    ],
    ['a clean-up that holds a failure', uni.failure(boom).eventually(() => after(30))],
    [
      'one of several steps',
      uni.steps(function* () {
        yield* connect;
      }),
    ],
  ])('does not take the item of %s for the resource', async (_, acquire) => {
    expect(await cancelAt(5, acquire)).toEqual(['30 stopped']);
  });

  it('releases the item of each attempt of a hedge', async () => {
    expect(await cancelAt(15, connect.ifNoItem().after(10).hedge())).toEqual([
      '30 released client',
      '40 released client',
      '40 stopped',
    ]);
  });

  it("releases an emitter's item, once", async () => {
    const acquire = uni.emitter((e) => void setTimeout(() => (e.complete('client'), e.complete('again')), 30));
    expect(await cancelAt(5, acquire)).toEqual(['5 stopped', '30 released client']);
  });

  it.each<[string, (cancel: () => void) => Uni<unknown>]>([
    ['an item', (cancel) => connect.invoke(cancel)],
    ['a promise', (cancel) => connect.chain(async (client) => (cancel(), client))],
  ])('releases %s that was in hand when a step cancelled', async (_, acquire) => {
    const run = start(owning(acquire(() => run.cancel()).map((client) => `mapped ${client}`)));
    expect(await t.finish()).toEqual(['30 released mapped client']);
  });

  it('leaves an item that releaseLateItem has taken', async () => {
    expect(await cancelAt(5, connect.onCancellation().releaseLateItem(t.note('inner')))).toEqual([
      '30 inner',
      '30 stopped',
    ]);
  });
});

describe('releaseLateItem', () => {
  const owned = connect.onCancellation().releaseLateItem(release);

  it('gets the attempt that a timeout abandoned, and not the item that is in time', async () => {
    t.watch(owned.ifNoItem().after(5).recoverWithUni(owned));
    expect(await t.finish()).toEqual(['30 released client', '35 item "client"']);
  });

  it("gets a hedge's loser", async () => {
    t.watch(owned.ifNoItem().after(5).hedge());
    expect(await t.finish()).toEqual(['30 item "client"', '35 released client']);
  });

  it('reports its own failure as dropped', async () => {
    start(connect.onCancellation().releaseLateItem(throwing(boom))).cancel();
    await t.finish();
    expect(host.dropped).toEqual([[boom, 'clean-up']]);
  });
});
