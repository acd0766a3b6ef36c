import { SpanStatusCode, trace } from '@opentelemetry/api';
import { Bulkhead, CircuitBreaker, Multi, Uni } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';
import { HttpClient } from 'mutiny-ts/http';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { boom, upTo } from '../../groups/test/support/values.js';
import { useSdk } from './sdk.js';

useVirtualTime();
const sdk = useSdk();
const uni = Uni.createFrom();
const after = (millis: number) => uni.item(millis).onItem().delayIt().by(millis);
const start = (work: Uni<unknown>) =>
  work.subscribe().with(
    () => {},
    () => {},
  );
const activeName = () => (trace.getActiveSpan() as any)?.name;

describe('spans', () => {
  it('are one for each attempt above a retry, under the one below it, which has the events', async () => {
    let attempts = 0;
    const attempt = uni
      .deferred(() => (++attempts < 3 ? after(50) : after(1)))
      .ifNoItem()
      .after(10)
      .fail()
      .named('attempt');
    start(attempt.onFailure().retry().withBackOff(5).atMost(2).named('call'));
    await clock.runAll();
    expect(
      sdk
        .spans()
        .map((span) => [span.name, sdk.parentOf(span)?.name, span.status.code, span.events.map(({ name }) => name)]),
    ).toEqual([
      ['attempt', 'call', SpanStatusCode.ERROR, ['mutiny.timeout', 'exception']],
      ['attempt', 'call', SpanStatusCode.ERROR, ['mutiny.timeout', 'exception']],
      ['attempt', 'call', SpanStatusCode.UNSET, []],
      ['call', undefined, SpanStatusCode.UNSET, ['mutiny.retry', 'mutiny.retry']],
    ]);
  });

  it('are active for all that a run starts, and not for the steps below it', async () => {
    const seen: unknown[] = [];
    const note = () => void seen.push(activeName());
    start(after(1).invoke(note).named('inner').invoke(note).named('outer').invoke(note));
    await clock.runAll();
    const stream = Multi.createFrom()
      .items(1, 2)
      .call(() => after(1))
      .invoke(note)
      .named('stream');
    const done = stream.forEach(note);
    await clock.runAll();
    await done;
    expect(seen).toEqual(['inner', 'outer', undefined, 'stream', undefined, 'stream', undefined]);
  });

  it('have the right parent and end once, under 200 requests at once of which some are cancelled', async () => {
    const bulkhead = new Bulkhead({ concurrency: 7, queue: 1_000 });
    const runs = upTo(200).map((id) => {
      let attempts = 0;
      const flaky = after(1 + (id % 5)).invoke(() => {
        if (attempts++ < id % 3) throw boom;
      });
      const call = flaky
        .named(`${id} attempt`)
        .guardedBy(bulkhead)
        .onFailure()
        .retry()
        .withBackOff(3)
        .atMost(3)
        .named(`${id} call`);
      const stream = Multi.createFrom()
        .range(0, 2)
        .flatMap(() => after(2).named(`${id} item`))
        .named(`${id} stream`);
      return start(Uni.zip().unis(call, stream.collect().count()).asTuple().named(`${id} request`));
    });
    runs.forEach((run, id) => id % 4 === 0 && clock.schedule(() => run.cancel(), id % 40));
    await clock.runAll();
    const PARENTS: Record<string, string> = { attempt: 'call', call: 'request', item: 'stream', stream: 'request' };
    for (const span of sdk.spans()) {
      const [id, kind] = span.name.split(' ');
      expect([span.name, sdk.parentOf(span)?.name]).toEqual([span.name, PARENTS[kind] && `${id} ${PARENTS[kind]}`]);
    }
    expect(sdk.spans()).toHaveLength(sdk.started);
    const cancelled = sdk.spans().filter(({ attributes }) => attributes['mutiny.cancelled']);
    expect(new Set(cancelled.map(({ status }) => status.code))).toEqual(new Set([SpanStatusCode.UNSET]));
  });

  it("of a handler have the publisher's as their parent", async () => {
    const [bus, orders] = [new EventBus(), topic<number>('orders')];
    bus.subscribe(orders, (n) => uni.item(n).named(`save ${n}`));
    await Promise.all([1, 2].map((n) => uni.promise(() => bus.publish(orders, n)).named(`request ${n}`)));
    await bus.close();
    for (const n of [1, 2]) {
      const handling = sdk.parentOf(sdk.span(`save ${n}`))!;
      expect([handling.name, sdk.parentOf(handling)!.name, handling.links]).toEqual([
        'process orders',
        `request ${n}`,
        [],
      ]);
    }
  });

  it('of HttpClient are named by method and template', async () => {
    const api = new HttpClient({ baseUrl: 'http://127.0.0.1/v1', fetch: async () => new Response('data: 1\n\n') });
    await api.get('/users/:id?key=secret', { params: { id: 7 } }).asText();
    await api.get('/feed').asEvents().collect().count();
    expect(sdk.spans().map(({ name, attributes }) => [name, attributes['url.template']])).toEqual([
      ['GET /users/:id', '/users/:id'],
      ['GET /feed', '/feed'],
    ]);
  });
});

describe('metrics', () => {
  it('cover durations, retries, breakers and queues', async () => {
    start(after(250).named('load'));
    start(
      uni
        .failure(boom)
        .guardedBy(new CircuitBreaker({ window: 2, name: 'pay' }))
        .onFailure()
        .retry()
        .atMost(1),
    );
    const guarded = uni.nothing().guardedBy(new Bulkhead({ concurrency: 1, queue: 5, name: 'db' }));
    upTo(4)
      .map(() => start(guarded))[3]
      .cancel();
    const [bus, orders] = [new EventBus(), topic<number>('orders')];
    bus
      .on(orders)
      .subscribe()
      .withSubscriber({ onSubscribe() {}, onItem() {}, onFailure() {}, onCompletion() {} });
    await bus.publish(orders, 1);
    await clock.runAll();
    expect(await sdk.points('mutiny.run.duration')).toMatchObject([
      { attributes: { 'mutiny.name': 'load' }, value: { sum: 0.25 } },
    ]);
    expect(await sdk.points('mutiny.retries')).toMatchObject([{ value: 1 }]);
    expect(await sdk.points('mutiny.breaker.state')).toMatchObject([
      { attributes: { 'mutiny.guard': 'pay' }, value: 2 },
    ]);
    expect(await sdk.points('mutiny.guard.queue.size')).toMatchObject([
      { attributes: { 'mutiny.guard': 'db' }, value: 2 },
    ]);
    expect(await sdk.points('mutiny.bus.queue.size')).toMatchObject([{ value: 1 }]);
  });

  it('have a bounded number of labels', async () => {
    for (const id of upTo(500)) start(uni.item(id).named(`user ${id}`));
    expect(await sdk.points('mutiny.run.duration')).toHaveLength(201);
  });
});
