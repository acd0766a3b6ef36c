import { Tuple2, Tuple3, Tuple4, Tuple5, Tuple6, Tuple7, Tuple8, Tuple9, Uni } from 'mutiny-ts';
import {
  itCancelsEveryMember,
  itFailsFast,
  itFailsWithWhatIsThrown,
  itWaitsForAll,
  itWaitsForWork,
} from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { boom, failing, just, ManualUni, manualUnis, observe, oops } from '../support/uni-probes.js';

useFakeHost();

type U = Uni<unknown>;

const lists = {
  'unis(a, b, c).asTuple': (a: U, b: U, c: U) => Uni.zip().unis(a, b, c).asTuple(),
  'unis(a, b, c).with': (a: U, b: U, c: U) =>
    Uni.zip()
      .unis(a, b, c)
      .with((...items) => items),
  'unis(a, b, c).withUni': (a: U, b: U, c: U) =>
    Uni.zip()
      .unis(a, b, c)
      .withUni((x, y, z) => just([x, y, z])),
  'unis(iterable).asList': (...unis: U[]) => Uni.zip().unis(new Set(unis)).asList(),
  'unis(iterable).with': (...unis: U[]) =>
    Uni.zip()
      .unis(unis)
      .with((items) => items),
  'unis(iterable).withUni': (...unis: U[]) => Uni.zip().unis(unis).withUni(just),
  'combine().all()': (a: U, b: U, c: U) => Uni.combine().all().unis(a, b, c).asTuple(),
};
const record = { 'unis(record).asRecord': (x: U, y: U, z: U) => Uni.zip().unis({ x, y, z }).asRecord() };
const discarded = { discardItems: (...unis: U[]) => Uni.zip().unis(unis).discardItems() };

itWaitsForAll(['a', 'b', 'c'], lists);
itWaitsForAll({ x: 'a', y: 'b', z: 'c' }, record);
itWaitsForAll(undefined, discarded);
itFailsFast({ ...lists, ...record, ...discarded });

const pair = Uni.zip().unis(just(1), just(2));
const list = Uni.zip().unis([just(1), just(2)]);
itFailsWithWhatIsThrown({
  'unis(a, b).with': (f) => pair.with(f),
  'unis(a, b).withUni': (f) => pair.withUni(f),
  'unis(iterable).with': (f) => list.with(f),
  'unis(iterable).withUni': (f) => list.withUni(f),
});
itWaitsForWork('work', {
  'unis(a, b).withUni': (work) => pair.withUni(work),
  'unis(iterable).withUni': (work) => list.withUni(work),
});

it.each([Tuple2, Tuple3, Tuple4, Tuple5, Tuple6, Tuple7, Tuple8, Tuple9].map((type, i) => [i + 2, type] as const))(
  'asTuple makes a tuple of %i',
  (length, type) => {
    const items = [...Array(length).keys()];
    const tuple = observe(
      Uni.zip()
        .unis(...items.map(just))
        .asTuple(),
    ).item;
    expect([tuple instanceof type, tuple]).toEqual([true, items]);
  },
);

it('takes promises beside Unis, and keeps null items in place', async () => {
  expect(await Uni.zip().unis(just(null), Promise.resolve(2), just(undefined)).asTuple()).toStrictEqual(
    Tuple3.of(null, 2, undefined),
  );
});

it('reads a generator once, and gives each subscription a list of its own', () => {
  const uni = Uni.zip()
    .unis([just(1), just(2)].values())
    .asList();
  observe(uni).item.pop();
  expect(observe(uni).item).toEqual([1, 2]);
});

it('gives an empty record for an empty record', () => {
  expect(observe(Uni.zip().unis({}).asRecord()).item).toEqual({});
});

describe('collectFailures', () => {
  const collecting = {
    asTuple: (a: U, b: U, c: U) => Uni.zip().unis(a, b, c).collectFailures().asTuple(),
    asList: (...unis: U[]) => Uni.zip().unis(unis).collectFailures().asList(),
    asRecord: (x: U, y: U, z: U) => Uni.zip().unis({ x, y, z }).collectFailures().asRecord(),
  };

  describe.each(Object.entries(collecting))('%s', (_, combine) => {
    it('lets every member end, and lists the failures in argument order', () => {
      const [a, b, c] = manualUnis(3);
      const run = observe<unknown>(combine(a.uni, b.uni, c.uni));
      c.fail(oops);
      a.fail(null);
      expect([run.signals, b.cancelled]).toEqual([[], 0]);
      b.complete(1);
      expect(run.causes).toEqual([null, oops]);
    });

    it('gives a single failure as itself', () => {
      expect(observe<unknown>(combine(just(1), failing(undefined), just(3))).failure).toBeUndefined();
    });
  });

  itCancelsEveryMember(collecting);

  it('flattens the failures of nested combinations', () => {
    const inner = collecting.asList(failing(1), failing(2));
    expect(observe(collecting.asList(inner, failing(3))).causes).toEqual([1, 2, 3]);
  });
});

describe('usingConcurrencyOf', () => {
  function twoAtOnce() {
    const members = manualUnis(4);
    const run = observe(
      Uni.zip()
        .unis(members.map(({ uni }) => uni))
        .usingConcurrencyOf(2)
        .asList(),
    );
    return { members, run };
  }

  it('starts the next member when one has ended', () => {
    const { members } = twoAtOnce();
    expect(members.map(({ started }) => started)).toEqual([1, 1, 0, 0]);
    members[1].complete(1);
    expect(members.map(({ started }) => started)).toEqual([1, 1, 1, 0]);
  });

  it('never starts the waiting members after a cancel', () => {
    const { members, run } = twoAtOnce();
    run.cancel();
    expect(members.map(({ started, cancelled }) => [started, cancelled])).toEqual([
      [1, 1],
      [1, 1],
      [0, 0],
      [0, 0],
    ]);
  });
});

describe('when the clean-up of one member ends another', () => {
  function sharingAConnection() {
    const [a, b, c] = manualUnis(3);
    return { c, unis: [a.uni.onCancellation().invoke(() => b.fail(oops)), b.uni, c.uni] };
  }

  it('the failure that came first is the one delivered', () => {
    const { c, unis } = sharingAConnection();
    const run = observe(Uni.zip().unis(unis).asList());
    c.fail(boom);
    expect(run.failure).toBe(boom);
  });

  it('a recovery below is not cut short by a second failure', () => {
    const { c, unis } = sharingAConnection();
    const fallback = new ManualUni();
    const run = observe(Uni.zip().unis(unis).asList().onFailure().recoverWithUni(fallback.uni));
    c.fail(boom);
    fallback.complete('recovered');
    expect(run.item).toBe('recovered');
  });
});

describe('asSettled()', () => {
  it('gives what Promise.allSettled does', async () => {
    const members = [failing(boom), just(1), failing(undefined), just(null)] as const;
    const expected = await Promise.allSettled(members);
    expect(
      await Uni.zip()
        .unis(...members)
        .asSettled(),
    ).toStrictEqual(expected);
    expect(await Uni.zip().unis(members).usingConcurrencyOf(1).asSettled()).toStrictEqual(expected);
    expect(await Uni.zip().unis([]).asSettled()).toEqual([]);
  });

  it('passes a cancel to those that run, and starts no other', () => {
    const [onCancel, later] = [jest.fn(), jest.fn()];
    const members = [Uni.createFrom().nothing().onCancellation().invoke(onCancel), Uni.createFrom().item(later)];
    Uni.zip().unis(members).usingConcurrencyOf(1).asSettled().subscribe().with(later).cancel();
    expect([onCancel.mock.calls.length, later.mock.calls.length]).toEqual([1, 0]);
  });
});
