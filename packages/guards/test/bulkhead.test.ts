import { LinkedQueue } from '../src/linked-queue.js';
import { AdmissionQueue } from '../src/admission-queue.js';
import { Bulkhead, Multi, RejectedExecutionException, Uni } from 'mutiny-ts';
import { boom, just, ManualUni, manualUnis, observe } from '../../groups/test/support/uni-probes.js';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';

useVirtualTime();

describe('a bulkhead', () => {
  it('runs up to its concurrency, queues up to its queue, and frees a place on any end, with no timer', () => {
    const bulkhead = new Bulkhead({ concurrency: 2, queue: 3 });
    const sources = manualUnis(6);
    const runs = sources.map(({ uni }) => observe(uni.guardedBy(bulkhead)));
    expect(runs[5].failure).toBeInstanceOf(RejectedExecutionException);
    expect([bulkhead.running, bulkhead.waiting, clock.pendingTasks()]).toEqual([2, 3, 0]);
    const started = () => sources.map((source) => source.started).join('');
    sources[0].complete(1);
    expect(started()).toBe('111000');
    sources[1].fail(boom);
    expect(started()).toBe('111100');
    runs[2].cancel();
    expect(started()).toBe('111110');
  });

  it('has no queue by default', () => {
    const call = new ManualUni().uni.guardedBy(new Bulkhead({ concurrency: 1 }));
    observe(call);
    expect(observe(call).failure).toBeInstanceOf(RejectedExecutionException);
  });

  it.each([
    ['concurrency', 0],
    ['concurrency', 1.5],
    ['concurrency', undefined],
    ['queue', -1],
  ])('refuses a %s of %p', (name, value) => {
    expect(() => new Bulkhead({ concurrency: 1, [name]: value })).toThrow(new RegExp(name + '.*' + value));
  });

  it.each([[[]], [[{}]]])('cannot be stood in for by %j', (guards) => {
    expect(() => just(1).guardedBy(...(guards as Bulkhead[]))).toThrow(/guardedBy/);
  });
});

describe('100,000 synchronous calls behind one bulkhead', () => {
  const COUNT = 100_000;

  function crowd() {
    const bulkhead = new Bulkhead({ concurrency: 1, queue: COUNT });
    const holder = new ManualUni();
    const started: number[] = [];
    const waiters = Array.from({ length: COUNT }, (_, i) =>
      Uni.createFrom()
        .item(() => started.push(i))
        .guardedBy(bulkhead),
    );
    return { bulkhead, holder, started, calls: [holder.uni.guardedBy(bulkhead), ...waiters] };
  }

  /** Counts calls to the methods, without the record of each that a spy would keep. */
  function countOperations(action: () => void): number {
    let count = 0;
    const methods: [any, string][] = [
      [LinkedQueue.prototype, 'remove'],
      [LinkedQueue.prototype, 'push'],
      [AdmissionQueue.prototype, 'admit'],
    ];
    const originals = methods.map(([owner, name]) => owner[name]);
    methods.forEach(([owner, name], i) => {
      owner[name] = function (argument: unknown) {
        count++;
        return originals[i].call(this, argument);
      };
    });
    try {
      action();
    } finally {
      methods.forEach(([owner, name], i) => (owner[name] = originals[i]));
    }
    return count;
  }

  it('run in order with no stack overflow', () => {
    const { bulkhead, holder, started, calls } = crowd();
    for (const call of calls) observe(call);
    holder.complete(1);
    expect([started.length, bulkhead.running, bulkhead.waiting]).toEqual([COUNT, 0, 0]);
    expect(started.every((value, i) => value === i)).toBe(true);
  });

  it.each<[string, (calls: Uni<unknown>[]) => () => void]>([
    [
      'first to last',
      (calls) => {
        const [holder, ...runs] = calls.map((call) => observe(call));
        return () => [...runs, holder].forEach((run) => run.cancel());
      },
    ],
    [
      'last to first',
      (calls) => {
        const runs = calls.map((call) => observe(call)).reverse();
        return () => runs.forEach((run) => run.cancel());
      },
    ],
    [
      'through one signal',
      (calls) => {
        const controller = new AbortController();
        for (const call of calls) observe(call, { signal: controller.signal });
        return () => controller.abort();
      },
    ],
    ['through one combination', (calls) => observe(Uni.join().all(calls).andFailFast()).cancel],
    [
      'by a failure in their combination',
      (calls) => {
        const other = new ManualUni();
        observe(
          Uni.join()
            .all([...calls, other.uni])
            .andFailFast(),
        );
        return () => other.fail(boom);
      },
    ],
    [
      'through one merge',
      (calls) =>
        observe(
          Multi.createFrom()
            .iterable(calls)
            .onItem()
            .transformToUni((call) => call)
            .merge(Infinity)
            .collect()
            .asList(),
        ).cancel,
    ],
  ])('are cancelled %s in linear work, and none starts', (_, subscribe) => {
    const { bulkhead, started, calls } = crowd();
    const cancel = subscribe(calls);
    expect(bulkhead.waiting).toBe(COUNT);
    expect(countOperations(cancel)).toBeLessThan(2 * COUNT);
    expect([started.length, bulkhead.running, bulkhead.waiting]).toEqual([0, 0, 0]);
  });
});
