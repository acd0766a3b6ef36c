import { Uni } from 'mutiny-ts';
import { itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { boom, failing, just, ManualUni, oops, throwing } from '../support/uni-probes.js';

useFakeHost();

it('with hands over the Uni without running it, and throws what the converter throws', () => {
  const source = new ManualUni();
  expect(source.uni.convert().with((uni) => [uni])[0]).toBe(source.uni);
  expect(source.started).toBe(0);
  expect(() => source.uni.convert().with(throwing(oops))).toThrow(oops);
});

it('toPromise settles as the Uni does, and heeds a signal', async () => {
  await expect(just(1).convert().toPromise()).resolves.toBe(1);
  await expect(failing(boom).convert().toPromise()).rejects.toBe(boom);
  await expect(
    just(1)
      .convert()
      .toPromise({ signal: AbortSignal.abort(oops) }),
  ).rejects.toBe(oops);
});

it.each([
  [1, [1, 'end']],
  [null, ['end']],
])('toPublisher starts at the first request, and turns %p into %p', (item, expected) => {
  const source = new ManualUni();
  const signals: unknown[] = [];
  const onSubscribe = jest.fn();
  source.uni
    .convert()
    .toPublisher()
    .subscribe({
      onSubscribe,
      onNext: (next) => signals.push(next),
      onError: (failure) => signals.push(failure),
      onComplete: () => signals.push('end'),
    });
  expect(source.started).toBe(0);
  onSubscribe.mock.calls[0][0].request(1);
  source.complete(item);
  expect(signals).toEqual(expected);
});

itPassesFailureAndCancel({ toPublisher: (uni) => Uni.createFrom().publisher(uni.convert().toPublisher()) });
