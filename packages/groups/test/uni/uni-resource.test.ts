import { Multi, Uni } from 'mutiny-ts';
import { after, start, Timeline } from '../support/clean-ups.js';
import { useFakeHost } from '../support/host.js';
import { bang, boom, composite, never, throwing } from '../support/values.js';

const host = useFakeHost();
const uni = Uni.createFrom();
let t: Timeline;
beforeEach(() => (t = new Timeline()));

const transaction = (use: (client: string, scope: any) => any) =>
  uni
    .resource(() => after(1, 'client'), use)
    .withFinalizer(t.slow('commit', 10), t.slow('rollback', 10), t.slow('undo', 10));

describe('withFinalizer', () => {
  it('commits after an item, and the item waits', async () => {
    t.watch(transaction(async (client) => `row of ${client}`));
    expect(await t.finish()).toEqual(['11 commit', '11 item "row of client"']);
  });

  it.each([throwing(boom), () => Promise.reject(boom)])(
    'rolls back after a failure, and the failure waits',
    async (use) => {
      t.watch(transaction(use));
      expect(await t.finish()).toEqual(['11 rollback', '11 failed boom']);
    },
  );

  it('gives each finalizer the resource, the outcome and a scope', async () => {
    const calls: unknown[][] = [];
    const note = (...args: unknown[]) => calls.push(args);
    for (const use of [uni.item('row'), uni.failure(boom), uni.nothing()]) {
      start(uni.resource(uni.item('client'), () => use).withFinalizer(note, note, note)).cancel();
    }
    start(
      uni
        .resource(
          () => 'client',
          () => uni.item('row'),
        )
        .withFinalizer(note),
    );
    const scope = expect.objectContaining({ context: expect.anything() });
    expect(calls).toEqual([
      ['client', 'row', scope],
      ['client', boom, scope],
      ['client', scope],
      ['client', scope],
    ]);
  });

  it('fails with a commit that fails, and does not roll back', async () => {
    const resource = uni.resource(
      () => 1,
      async () => 'row',
    );
    await expect(resource.withFinalizer(throwing(boom), t.note('rollback'), t.note('undo'))).rejects.toBe(boom);
    expect(t.events).toEqual([]);
  });

  it('keeps both failures if the rollback fails too', async () => {
    await expect(uni.resource(() => 1, throwing(boom)).withFinalizer(throwing(bang))).rejects.toEqual(
      composite(boom, bang),
    );
  });

  it('releases nothing if acquire fails', async () => {
    await expect(uni.resource(throwing(boom), never).withFinalizer(t.note('released'))).rejects.toBe(boom);
    expect(t.events).toEqual([]);
  });

  it('rolls back only when the cancelled work has stopped, however long that takes', async () => {
    t.watch(transaction(t.slow('insert', 60_000)).ifNoItem().after(5).fail());
    expect(await t.finish()).toEqual(['5 failed TimeoutException', '60001 insert', '60011 undo']);
  });

  it.each<[string, (work: Uni<unknown>) => Uni<unknown>, string[]]>([
    ['fails', (work) => work.ifNoItem().after(5).fail(), ['61 rollback', '61 failed TimeoutException']],
    ['recovers', (work) => work.ifNoItem().after(5).recoverWithItem(0), ['61 commit', '61 item 0']],
    ['is a race', (work) => work.or().unis(uni.item(0)), ['61 commit', '61 item 0']],
  ])('waits for what was abandoned inside a use that %s', async (_, abandon, end) => {
    t.watch(transaction(() => abandon(uni.promise(t.slow('insert', 50)))));
    expect(await t.finish()).toEqual(['51 insert', ...end]);
  });

  it('does not commit if the cancel comes while it waits for abandoned work', async () => {
    t.watch(
      transaction(() => uni.promise(t.slow('insert', 50)).or().unis(uni.item(0)))
        .ifNoItem()
        .after(20)
        .fail(),
    );
    expect(await t.finish()).toEqual(['20 failed TimeoutException', '51 insert', '61 undo']);
  });

  it('lets a commit finish under a timeout, before an outer resource is released', async () => {
    const pooled = uni
      .resource(
        () => 1,
        () => transaction(async () => 'row'),
      )
      .withFinalizer(t.note('released'));
    t.watch(pooled.ifNoItem().after(5).gracefully().fail());
    expect(await t.finish()).toEqual(['11 commit', '11 released', '11 failed TimeoutException']);
  });

  it('waits for a use that cancels its own run', async () => {
    const run = start(transaction(() => (run.cancel(), t.slow('insert', 20)())));
    expect(await t.finish()).toEqual(['21 insert', '31 undo']);
  });

  it('acquires anew for each attempt of a retry, after the last one was released', async () => {
    t.watch(transaction(throwing(boom)).onFailure().retry().atMost(1));
    expect(await t.finish()).toEqual(['11 rollback', '22 rollback', '22 failed boom']);
  });

  it('releases at once, and synchronously, if nothing runs', () => {
    start(
      uni
        .resource(
          () => 1,
          () => uni.nothing(),
        )
        .withFinalizer(t.note('released')),
    ).cancel();
    expect(t.events).toEqual(['0 released']);
  });

  it("reports a finalizer's failure after a cancel as dropped", () => {
    start(
      uni
        .resource(
          () => 1,
          () => uni.nothing(),
        )
        .withFinalizer(throwing(boom)),
    ).cancel();
    expect(host.dropped).toEqual([[boom, 'clean-up']]);
  });
});

describe('withDisposal', () => {
  const use = async () => 'used';

  it('prefers asyncDispose, and waits for it', async () => {
    const both = { [Symbol.asyncDispose]: t.slow('async', 5), [Symbol.dispose]: t.note('sync') };
    t.watch(uni.resource(() => both, use).withDisposal());
    expect(await t.finish()).toEqual(['5 async', '5 item "used"']);
  });

  it('calls dispose on the resource, also after a cancel', () => {
    const lock = {
      held: true,
      [Symbol.dispose]() {
        this.held = false;
      },
    };
    start(
      uni
        .resource(
          () => lock,
          () => uni.nothing(),
        )
        .withDisposal(),
    ).cancel();
    expect(lock.held).toBe(false);
  });

  it('lets null pass, as using does, and refuses anything else before it is used', async () => {
    expect(await uni.resource(() => null, use).withDisposal()).toBe('used');
    await expect(uni.resource(() => ({}), throwing(boom)).withDisposal()).rejects.toThrow(
      /Symbol.asyncDispose.*Use withFinalizer/,
    );
  });
});

describe('bad arguments', () => {
  it.each<[() => unknown, string]>([
    [() => uni.resource(Promise.resolve(1) as any, never), 'acquire must be a Uni, or a function'],
    [() => uni.resource(() => 1, undefined as any), 'use must be a function'],
    [() => (uni.resource(() => 1, never) as any).withFinalizer(never, never), 'onCancellation must be a function'],
    [() => (uni.resource(() => 1, never) as any).withDisposal(never), 'Write withFinalizer'],
  ])('are refused with advice', (build, message) => expect(build).toThrow(message));

  it('fail a use that returns a plain value, and release', async () => {
    await expect(uni.resource(() => 1, (() => 2) as any).withFinalizer(t.note('released'))).rejects.toThrow(
      'must return a Uni',
    );
    expect(t.events).toEqual(['0 released']);
  });
});

it("is what a warning names, once, when toUni() rolls a Multi's resource back", async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const row = Multi.createFrom().resource(
    () => 1,
    async () => 'row',
  );
  const three = [t.note('commit'), t.note('rollback'), t.note('undo')] as const;
  await row.withFinalizer(() => {}).toUni();
  await row
    .withFinalizer(...three)
    .collect()
    .asList();
  await Multi.createFrom()
    .resource(
      () => 1,
      () => [1, 2],
    )
    .withFinalizer(...three)
    .toUni();
  expect(warn).not.toHaveBeenCalled();
  await row.withFinalizer(...three).toUni();
  await row.withFinalizer(...three).toUni();
  expect(warn.mock.calls).toEqual([[expect.stringContaining('Uni.createFrom().resource')]]);
});
