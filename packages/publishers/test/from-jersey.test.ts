import { readFileSync } from 'node:fs';
import { BackPressureFailure, IllegalStateException, SubmissionPublisher } from 'mutiny-ts';
import { VirtualScheduler } from 'mutiny-ts/testing';

const boom = new Error('boom');
const turn = () => new Promise((resolve) => setImmediate(resolve));

function listen(publisher: SubmissionPublisher<number>, demand = Infinity): unknown[] {
  const seen: unknown[] = [];
  publisher.subscribe({
    onSubscribe: (subscription) => subscription.request(demand),
    onItem: (item) => seen.push(item),
    onFailure: (failure) => seen.push(failure),
    onCompletion: () => seen.push('end'),
  });
  return seen;
}

async function afterOneItem(close: (publisher: SubmissionPublisher<number>) => void): Promise<unknown[]> {
  const publisher = new SubmissionPublisher<number>();
  const seen = listen(publisher);
  publisher.publish(1);
  close(publisher);
  expect(() => publisher.publish(2)).toThrow(IllegalStateException);
  await turn();
  return seen;
}

const ROWS: Record<string, () => Promise<void> | void> = {
  '`new JerseyPublisher()`': () => expect(new SubmissionPublisher().getMaxBufferCapacity()).toBe(256),
  '`executor`, `maxBufferCapacity`': async () => {
    const publisher = new SubmissionPublisher<number>({ scheduler: new VirtualScheduler(), maxBufferCapacity: 3 });
    const seen = listen(publisher);
    publisher.publish(1);
    await turn();
    expect([seen, publisher.getMaxBufferCapacity()]).toEqual([[], 3]);
  },
  '`publish` with `BEST_EFFORT`': async () => {
    const publisher = new SubmissionPublisher<number>({ maxBufferCapacity: 1 });
    const seen = listen(publisher);
    expect([publisher.publish(1), publisher.publish(2)]).toEqual([1, -1]);
    await turn();
    expect(seen).toEqual([expect.any(BackPressureFailure)]);
  },
  '`publish` with `BLOCKING`': async () => {
    const publisher = new SubmissionPublisher<number>({ maxBufferCapacity: 1 });
    const seen = listen(publisher, 1);
    for (const n of [1, 2]) await publisher.submit(n);
    expect(await Promise.race([publisher.submit(3), turn().then(() => 'waits')])).toBe('waits');
    expect(seen).toEqual([1]);
  },
  '`subscribe`, `consume`': async () => {
    const controller = new AbortController();
    const publisher = new SubmissionPublisher<number>();
    const done = publisher.consume(() => controller.abort(boom), { signal: controller.signal });
    publisher.publish(1);
    await expect(done).rejects.toBe(boom);
  },
  '`close()`, `close(true)`': async () => {
    expect(await afterOneItem((publisher) => publisher.close())).toEqual([1, 'end']);
    expect(await afterOneItem((publisher) => publisher.close(true))).toEqual([1, 'end']);
    expect(await afterOneItem((publisher) => (publisher.close(), publisher.close(false)))).toEqual([1, 'end']);
  },
  '`close(false)`': async () => {
    expect(await afterOneItem((publisher) => publisher.close(false))).toEqual([1]);
    expect(await afterOneItem((publisher) => (publisher.close(false), publisher.close()))).toEqual([1]);
  },
  '`closeExceptionally`, `getClosedException`': async () => {
    const seen = await afterOneItem((publisher) => {
      publisher.closeExceptionally(boom);
      expect(publisher.getClosedException()).toBe(boom);
    });
    expect(seen).toEqual([1, boom]);
  },
  '`estimateMaximumLag`, `estimateMinimumDemand`, `getMaxBufferCapacity`': () => {
    const publisher = new SubmissionPublisher<number>();
    listen(publisher, 5);
    publisher.publish(1);
    expect([publisher.estimateMaximumLag(), publisher.estimateMinimumDemand()]).toEqual([1, 4]);
  },
};

it.each(Object.entries(ROWS))('%s does what the table says', (_, run) => run());

it('runs every row of the table', () => {
  const section = readFileSync('docs/reference/publishers.md', 'utf8').split('## From Jersey')[1].split('\n## ')[0];
  expect([...section.matchAll(/^\| (`.*?) +\|/gm)].map(([, cell]) => cell)).toEqual(Object.keys(ROWS));
});
