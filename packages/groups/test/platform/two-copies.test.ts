import { CompositeException, Context, Multi, TimeoutException, Uni } from 'mutiny-ts';
import type * as Library from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { keepsTheContract } from '../support/multi-contract.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, record } from '../support/multi-recorder.js';
import { failing, just, observe, oops } from '../support/uni-probes.js';

useFakeHost();
const from = Multi.createFrom();

describe('a second copy of the library', () => {
  let other: { Multi: typeof Multi; Uni: typeof Uni };
  beforeAll(() => jest.isolateModulesAsync(async () => void (other = await import('mutiny-ts'))));

  it('has classes of its own', () => {
    expect(other.Multi).not.toBe(Multi);
  });

  keepsTheContract('a round trip through it', (multi) => from.publisher(other.Multi.createFrom().publisher(multi)));

  it('serves its Multis and Unis as inner streams, with the context', () => {
    const inners = [
      other.Multi.createFrom().context((context) => [context.get('user')]),
      other.Uni.createFrom().context((context) => other.Uni.createFrom().item(context.get('user'))),
    ];
    const multi = Multi.concat().streams(
      from.iterable(inners).flatMap((inner) => inner),
      ...inners,
    );
    expect(record(multi, Infinity, { context: Context.of('user', 7) }).signals).toEqual([7, 7, 7, 7, COMPLETED]);
  });

  it('has its Uni cancelled as an inner result', () => {
    const source = new Probe();
    record(from.item(1).flatMap(() => other.Uni.createFrom().multi(source.multi))).cancel();
    expect(source.cancellations).toBe(1);
  });
});

describe('with two copies of the library', () => {
  let other: typeof Library;
  beforeAll(() => jest.isolateModules(() => void (other = jest.requireActual('mutiny-ts'))));

  describe.each<[string, (foreign: Uni<unknown>) => Uni<unknown>]>([
    ['a callback result', (foreign) => just(0).chain(() => foreign)],
    [
      'a member',
      (foreign) =>
        just(0)
          .and(foreign)
          .map(([, item]) => item),
    ],
    ['a fallback', (foreign) => failing(oops).onFailure().recoverWithUni(foreign)],
    ['the source of a Multi', (foreign) => Multi.createFrom().uni(foreign).toUni()],
    [
      'an inner stream',
      (foreign) =>
        Multi.createFrom()
          .items(0)
          .flatMap(() => foreign)
          .toUni(),
    ],
    ['a Multi of its own', (foreign) => Uni.createFrom().multi(foreign.toMulti())],
  ])('a Uni of the other, as %s,', (_, use) => {
    it('gives its item or its failure at once', () => {
      expect(other.Uni).not.toBe(Uni);
      expect(observe(use(other.Uni.createFrom().item(1))).item).toBe(1);
      expect(observe(use(other.Uni.createFrom().failure(null))).failure).toBeNull();
    });

    it('is cancelled', () => {
      const onCancel = jest.fn();
      observe(use(other.Uni.createFrom().nothing().onCancellation().invoke(onCancel))).cancel();
      expect(onCancel).toHaveBeenCalledTimes(1);
    });

    it('sees the context', () => {
      const context = Context.empty();
      expect(observe(use(other.Uni.createFrom().context(just)), { context }).item).toBe(context);
    });
  });

  it("the other's context is copied by its entries", () => {
    const copy = Context.from(other.Context.of('user', 7));
    expect([[...copy.keys()], copy.get('user')]).toEqual([['user'], 7]);
  });

  it("the other's composites are flattened", () => {
    expect(new CompositeException([new other.CompositeException([1, 2]), 3]).errors).toEqual([1, 2, 3]);
  });
});

describe("the other copy's errors and guards", () => {
  let other: typeof Library;
  beforeAll(() => jest.isolateModules(() => void (other = jest.requireActual('mutiny-ts'))));

  it('match the class of this copy, but not a subclass of it, and a name alone does not', async () => {
    class Special extends TimeoutException {}
    const matches = (failure: unknown, type: any) =>
      observe(failing(failure).onFailure(type).recoverWithItem(true).onFailure().recoverWithItem(false)).item;
    expect(matches(new other.TimeoutException(), TimeoutException)).toBe(true);
    expect(matches(new Special(), other.TimeoutException)).toBe(true);
    expect(matches(new other.TimeoutException(), Special)).toBe(false);
    expect(matches(new other.IllegalStateException(), TimeoutException)).toBe(false);
    expect(matches(Object.assign(new Error(), { name: 'TimeoutException' }), TimeoutException)).toBe(false);
  });

  it('guard a call of this copy, and free its place at a cancel', () => {
    const bulkhead = new other.Bulkhead({ concurrency: 1, queue: 1 });
    const first = observe(Uni.createFrom().nothing().guardedBy(bulkhead));
    const second = observe(just(2).guardedBy(bulkhead));
    expect([bulkhead.running, bulkhead.waiting]).toEqual([1, 1]);
    first.cancel();
    expect([second.item, bulkhead.running]).toEqual([2, 0]);
  });
});
