import { Flowable } from 'rsocket-flowable';
import * as rx from 'rxjs';
import { Multi, Uni } from 'mutiny-ts';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';

const from = Multi.createFrom();
const broken = new Error('broken');

describe('RxJS', () => {
  it('is read on demand, with its error after its items', () => {
    const recorder = record(
      from.observable(
        rx.concat(
          rx.of(1, 2),
          rx.throwError(() => broken),
        ),
      ),
      1,
    );
    expect(recorder.signals).toEqual([1]);
    expect(recorder.request(1).signals).toEqual([1, 2, failed(broken)]);
  });

  it('is unsubscribed from at a cancel', () => {
    const subject = new rx.Subject();
    const recorder = record(from.observable(subject));
    expect(subject.observed).toBe(true);
    recorder.cancel();
    expect(subject.observed).toBe(false);
  });

  it('serves as an inner stream', () => {
    expect(record(from.items(1, 2).concatMap((i) => rx.of(i, i))).signals).toEqual([1, 1, 2, 2, COMPLETED]);
  });

  it('is not confused with a Multi or a Uni', () => {
    for (const ours of [from.items(1), Uni.createFrom().item(1)]) {
      expect(() => from.observable(ours as never)).toThrow('an Observable');
    }
  });

  it('reads the items and the end of a Multi or a Uni', async () => {
    const all = (ours: rx.ObservableInput<unknown>) => rx.lastValueFrom(rx.from(ours).pipe(rx.toArray()));
    expect(await all(from.items(1, 2).convert().toObservable())).toEqual([1, 2]);
    expect(await all(Uni.createFrom().item(1).convert().toObservable())).toEqual([1]);
    expect(await all(Uni.createFrom().item(null).convert().toObservable())).toEqual([]);
    await expect(all(from.failure(broken).convert().toObservable())).rejects.toBe(broken);
  });

  it('cancels a Multi by unsubscribing', () => {
    const source = new Probe();
    rx.from(source.multi.convert().toObservable()).subscribe().unsubscribe();
    expect(source.cancellations).toBe(1);
  });

  it('stops a synchronous Multi', () => {
    const seen = jest.fn();
    rx.from(from.range(0, 1000).invoke(seen).convert().toObservable()).pipe(rx.take(2)).subscribe();
    expect(seen).toHaveBeenCalledTimes(2);
  });
});

describe('rsocket-flowable', () => {
  const toFlowable = (multi: Multi<number>) =>
    new Flowable((subscriber: any) => multi.convert().toPublisher().subscribe(subscriber));

  it('is read with bounded or unbounded demand', () => {
    const multi = from.publisher(Flowable.just(1, 2, 3));
    expect(record(multi, 2).signals).toEqual([1, 2]);
    expect(record(multi).signals).toEqual([1, 2, 3, COMPLETED]);
    expect(record(from.publisher(Flowable.error(broken))).signals).toEqual([failed(broken)]);
  });

  it('carries demand and a cancel both ways', () => {
    const source = new Probe();
    const recorder = record(from.publisher(toFlowable(source.multi).map((i: number) => i * 2)), 2);
    source.emit(1, 2, 3);
    recorder.cancel();
    expect([recorder.signals, source.requested, source.cancellations]).toEqual([[2, 4], 2, 1]);
  });

  it('reads a Multi to its end or its failure', () => {
    expect(record(from.publisher(toFlowable(from.items(1)))).signals).toEqual([1, COMPLETED]);
    expect(record(from.publisher(toFlowable(from.failure(broken)))).signals).toEqual([failed(broken)]);
  });
});
