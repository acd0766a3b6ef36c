import { AsyncLocalStorage } from 'node:async_hooks';
import { RejectedExecutionException } from 'mutiny-ts';
import type { UniNode } from '@mutiny-ts/core/uni';
import { just, observe } from '../../groups/test/support/uni-probes.js';
import { AdmissionQueue, Guard } from '../src/index.js';

/** Has no permits and no queue, and makes up its mind when the test says so. */
class Undecided extends Guard {
  isUndecided = true;
  readonly admission = new AdmissionQueue(
    this,
    {
      tryTake: () => false,
      giveBack() {},
      onBlocked() {},
      isUndecided: () => this.isUndecided,
      refusal: () => new RejectedExecutionException('full'),
    },
    0,
  );
  readonly call = just(1).guardedBy(this);

  constructor() {
    super(undefined, '');
  }

  protect<T>(call: UniNode<T>): UniNode<T> {
    return this.admission.protect(call);
  }

  replaceableIn(): number {
    return 0;
  }
}

it('calls may wait beyond the queue only while the permits are undecided', () => {
  const guard = new Undecided();
  expect(observe(guard.call).signals).toEqual([]);
  guard.isUndecided = false;
  expect(observe(guard.call).failure).toBeInstanceOf(RejectedExecutionException);
});

it('the latest waiters are refused in order, each with its own store', () => {
  const { admission, call } = new Undecided();
  const storage = new AsyncLocalStorage<string>();
  const runs = [...'abc'].map((name) => storage.run(name, () => observe(call)));
  const seen: unknown[] = [];
  admission.refuseAfter(1, () => (seen.push(storage.getStore()), new Error('full')));
  expect([seen, runs.map(({ signals }) => signals.length)]).toEqual([
    ['b', 'c'],
    [0, 1, 1],
  ]);
});

it('a refusal spares a waiter that is cancelled meanwhile, and one that joins', () => {
  const { admission, call } = new Undecided();
  const first = observe(call);
  observe(call.onFailure().invoke(() => void (third.cancel(), observe(call))));
  const third = observe(call);
  admission.refuseAfter(0, () => (first.cancel(), new Error('full')));
  expect([first.signals, third.signals, admission.waiters.size]).toEqual([[], [], 1]);
});
