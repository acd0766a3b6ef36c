import { IllegalStateException, OriginThreadPublisher } from 'mutiny-ts';
import { verifyPublisher } from 'mutiny-ts/testing';
import { behavesAsHotPublisher, boom, watch } from './publisher-contract.js';

const create = () => new OriginThreadPublisher<number>();

behavesAsHotPublisher({
  create,
  emit: (publisher, item) => publisher.submit(item),
  complete: (publisher) => publisher.complete(),
  fail: (publisher, failure) => publisher.error(failure),
  subscribers: 'one',
});

const failing = () => {
  const publisher = create();
  publisher.error(boom);
  return publisher;
};

class Counter extends OriginThreadPublisher<number, string> {
  cancels = 0;
  private next = 0;

  constructor(private readonly length: number) {
    super();
    if (length === 0) this.complete();
  }

  protected override wrap(data: string): number {
    return Number(data);
  }

  protected override hookOnRequested(): void {
    while (this.next < this.length && this.tryAcquire() > 0) this.submit(String(this.next++));
    if (this.next === this.length) this.complete();
  }

  protected override hookOnCancel(): void {
    this.cancels++;
  }
}

it('keeps the Reactive Streams rules', () =>
  verifyPublisher((length) => new Counter(length), { failing, strict: true }));

it('gives one permit for each requested item, and delivers during submit', () => {
  const publisher = create();
  const subscriber = watch(publisher, 2);
  expect([publisher.tryAcquire(), publisher.tryAcquire(), publisher.tryAcquire()]).toEqual([2, 1, 0]);
  publisher.submit(1);
  subscriber.assertItems(1);
  expect(publisher.requiresMoreItems()).toBe(false);
});

it('throws at an item with no demand, or after the end', () => {
  expect(() => create().submit(1)).toThrow(IllegalStateException);
  expect(() => failing().submit(1)).toThrow('has ended');
});

it('wraps what is submitted, and ignores it after a cancel', () => {
  const counter = new Counter(5);
  const subscriber = watch(counter, 2);
  subscriber.cancel();
  counter.submit('9');
  subscriber.assertItems(0, 1);
  expect(counter.cancels).toBe(1);
});

it('drains only if nobody has subscribed', () => {
  const [free, taken, drained] = [new Counter(2), new Counter(2), jest.fn()];
  watch(taken);
  for (const counter of [free, taken]) counter.drain(drained);
  expect([drained.mock.calls, free.isCompleted()]).toEqual([[[0], [1]], true]);
  expect(() => free.drain(1 as never)).toThrow(TypeError);
});
