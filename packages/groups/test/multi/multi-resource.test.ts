import { Multi, Uni } from 'mutiny-ts';
import type { Scope, StreamLike } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import type { Recorder } from '../support/multi-recorder.js';
import { bang, boom, composite, throwing } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();
const uniOf = (item: string) => Uni.createFrom().item(item);

type Open = (
  acquire: () => string,
  stream: (resource: string) => StreamLike,
) => ReturnType<typeof from.resource<string, StreamLike>>;

describe.each<[string, Open]>([
  ['resource()', (acquire, stream) => from.resource(acquire, stream)],
  ['resourceFromUni()', (acquire, stream) => from.resourceFromUni(() => uniOf(acquire()), stream)],
])('%s', (name, open) => {
  const over = (multi: StreamLike) =>
    open(
      () => 'file',
      () => multi,
    );

  keepsTheContract(name, (multi) => over(multi).withFinalizer(() => {}));

  it.each<[string, (source: Probe, recorder: Recorder<unknown>) => void, unknown[]]>([
    ['completion', (source) => source.complete(), ['commit', 'file']],
    ['a failure', (source) => source.fail(boom), ['rollback', 'file', boom]],
    ['a null failure', (source) => source.fail(null), ['rollback', 'file', expect.any(Error)]],
    ['a cancel', (_, recorder) => recorder.cancel(), ['abort', 'file']],
  ])('runs exactly one finalizer after %s', (_, end, call) => {
    const source = new Probe();
    const calls: unknown[] = [];
    const note =
      (label: string) =>
      (...args: unknown[]) =>
        calls.push([label, ...args.slice(0, -1)]);
    for (const multi of [
      over(source.multi).withFinalizer(note('commit'), note('rollback'), note('abort')),
      over(source.multi).withFinalizer(note('close')),
    ]) {
      const recorder = record(multi);
      end(source, recorder);
      recorder.cancel();
    }
    expect(calls).toEqual([call, ['close', 'file']]);
  });

  it('holds the end until the finalizer has ended', async () => {
    const recorder = record(over([1]).withFinalizer(async () => {}));
    expect(recorder.signals).toEqual([1]);
    await settle();
    expect(recorder.signals).toEqual([1, COMPLETED]);
  });

  it('loses no failure of a finalizer', () => {
    const failing = (multi: StreamLike) => record(over(multi).withFinalizer(throwing(bang)));
    expect(failing([]).signals).toEqual([failed(bang)]);
    expect(failing(from.failure(boom)).signals).toEqual([failed(composite(boom, bang))]);
    failing(from.nothing()).cancel();
    expect(host.dropped).toEqual([[bang, 'clean-up']]);
  });

  it.each<[string, () => string, () => StreamLike, number]>([
    ['nothing if acquiring throws', throwing(boom), () => [], 0],
    ['the resource if making its stream throws', () => 'file', throwing(boom), 1],
  ])('releases %s', (_, acquire, stream, releases) => {
    const release = jest.fn();
    expect(record(open(acquire, stream).withFinalizer(release), 0).signals).toEqual([failed(boom)]);
    expect(release).toHaveBeenCalledTimes(releases);
  });
});

it('resource() releases what was acquired while the subscription was being cancelled', () => {
  const [stream, release] = [jest.fn(), jest.fn()];
  let recorder: Recorder<unknown>;
  const multi = from.resource(() => (recorder.cancel(), 'file'), stream).withFinalizer(release);
  record(multi, 1, { onSubscribe: (self) => (recorder = self) });
  expect([stream.mock.calls, release.mock.calls]).toEqual([[], [['file', expect.anything()]]]);
});

it.each<[string, (promise: Promise<string>) => PromiseLike<string>]>([
  ['a promise', (promise) => promise],
  ["another library's promise", (promise) => ({ then: promise.then.bind(promise) })],
])('resourceFromUni() aborts the signal on cancel, and releases what %s gives all the same', async (_, wrap) => {
  const [stream, release] = [jest.fn(), jest.fn()];
  let signal!: AbortSignal;
  const acquire = (scope: Scope) => (({ signal } = scope), wrap(Promise.resolve('file')));
  record(from.resourceFromUni(acquire, stream).withFinalizer(release)).cancel();
  await settle();
  expect([signal.aborted, stream.mock.calls, release.mock.calls]).toEqual([true, [], [['file', expect.anything()]]]);
});
