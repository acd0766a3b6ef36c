import { Duplex } from 'node:stream';
import { Context, Multi, Uni } from 'mutiny-ts';
import { after, start, Timeline } from '../support/clean-ups.js';
import { useFakeHost } from '../support/host.js';
import { bang, boom, never } from '../support/values.js';

const host = useFakeHost();
const uni = Uni.createFrom();
let t: Timeline;
beforeEach(() => (t = new Timeline()));

it('runs branches, loops, helpers and try, lazily, and afresh for each attempt', async () => {
  let attempts = 0;
  function* double(n: number) {
    return (yield* uni.promise(async () => n)) * 2;
  }
  const work = uni.steps(function* ({ context }) {
    let total = ++attempts;
    for (const n of [10, 100]) total += yield* double(n);
    try {
      yield* uni.failure(bang);
    } catch (failure) {
      if (attempts === 1) throw failure;
    }
    return [total, context.get('user')];
  });
  expect(attempts).toBe(0);
  expect(
    await work
      .onFailure()
      .retry()
      .atMost(1)
      .toPromise({ context: Context.of('user', 7) }),
  ).toEqual([222, 7]);
});

it('stops at a timeout, and runs the finally blocks as clean-ups, in order', async () => {
  const workflow = uni.steps(function* ({ signal }) {
    signal.onabort = t.note('aborted');
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- It is declared to be disposed of.
    using lock = { [Symbol.dispose]: t.note('unlocked') };
    try {
      yield* uni.nothing().eventually(t.slow('step cleaned up', 10));
      t.note('charged')();
    } catch {
      t.note('caught')();
    } finally {
      yield* uni.promise(t.slow('compensated', 10));
    }
  });
  t.watch(workflow.eventually(t.note('outer')).ifNoItem().after(5).fail());
  expect(await t.finish()).toEqual([
    '5 aborted',
    '5 failed TimeoutException',
    '15 step cleaned up',
    '25 compensated',
    '25 unlocked',
    '25 outer',
  ]);
});

it('lets a finally block catch the failure of its own step, and reports one that it does not', async () => {
  const workflow = uni.steps(function* () {
    try {
      yield* uni.nothing();
    } finally {
      try {
        yield* uni.failure(bang);
      } catch {
        yield* uni.failure(boom);
      }
    }
  });
  start(workflow).cancel();
  expect(host.dropped).toEqual([[boom, 'clean-up']]);
});

it('closes a generator that cancels its own run, and starts no further step', async () => {
  const run = start(
    uni.steps(function* () {
      try {
        yield* uni.promise(() => after(1));
        run.cancel();
        yield* uni.item(t.note('charged'));
      } finally {
        t.note('closed')();
      }
    }),
  );
  expect([await t.finish(), host.dropped]).toEqual([['1 closed'], []]);
});

it('keeps the stack and the heap flat over a million steps', async () => {
  const heap: number[] = [];
  const total = await uni.steps(function* () {
    let sum = 0;
    for (let n = 0; n <= 1_000_000; n++) {
      if (n === 1_000 || n === 1_000_000) heap.push((gc!(), process.memoryUsage().heapUsed));
      sum += yield* n % 1_000 ? uni.item(1) : uni.promise(async () => 1);
    }
    return sum;
  });
  expect(total).toBe(1_000_001);
  expect(heap[1] - heap[0]).toBeLessThan(2_000_000);
}, 30_000);

describe('advice', () => {
  it('refuses an async function*, or a body that gives no generator', async () => {
    expect(() => uni.steps(async function* () {} as any)).toThrow(/function\*, with no async.*write yield\* uni/);
    await expect(uni.steps((async () => 1) as any)).rejects.toThrow('must be the generator of a function*');
    await expect(uni.steps((() => (async function* () {})()) as any)).rejects.toThrow('with no async');
  });

  it.each<[unknown, string]>([
    [uni.item(1), 'a Uni was yielded with no star. Write yield* uni'],
    [never(), 'each step must be a Uni; got a Promise'],
  ])('fails at a yield with no star, past any catch, after the finally blocks', async (value, message) => {
    const body: any = function* () {
      try {
        yield* uni.item(0);
        yield value;
      } catch {
        t.note('caught')();
      } finally {
        t.note('closed')();
      }
    };
    await expect(uni.steps(body)).rejects.toThrow(message);
    expect(t.events).toEqual(['0 closed']);
  });
});

describe('a Uni, although yield* can read it,', () => {
  const list: any = uni.item([1, 2]);

  it('is no list', async () => {
    expect(() => Multi.createFrom().iterable(list)).toThrow('must be an iterable');
    expect(() =>
      Multi.createFrom()
        .items(1)
        .split(list, () => 1),
    ).toThrow('must be an array');
    expect(() => Multi.createBy().replaying().ofSeedAndMulti(list, Multi.createFrom().empty())).toThrow(
      'must be an iterable',
    );
    expect(() => Context.from(list)).toThrow('must be a Map or an object');
    await expect(
      Multi.createFrom()
        .item(1)
        .onItem()
        .transformToIterable(() => list)
        .toUni(),
    ).rejects.toThrow('iterable');
    expect(await Multi.merge().streams(list).collect().asList()).toEqual([[1, 2]]);
    expect(await Uni.join().all(list).andFailFast()).toEqual([[1, 2]]);
  });

  it('still gives its item to Duplex.from', async () => {
    jest.useRealTimers();
    expect(await Duplex.from(uni.item('text') as any).toArray()).toEqual(['text']);
    jest.useFakeTimers();
  });
});
