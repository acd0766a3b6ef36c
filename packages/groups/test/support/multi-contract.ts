import { Context, Multi } from 'mutiny-ts';
import { Probe } from './multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from './multi-recorder.js';
import { boom, FALSY, upTo } from './values.js';

export type Operator = (multi: Multi<any>) => Multi<any>;

interface Traits {
  /** It asks its source for more than the subscriber has. */
  readsAhead?: boolean;
  /** It does not pass a failure on. */
  recovers?: boolean;
  /** It drops null items. */
  dropsNull?: boolean;
}

/** Tests what every operator promises. `operator` is set up to pass each item on as it is. Needs `useFakeHost()`. */
export function keepsTheContract(name: string, operator: Operator, traits: Traits = {}): void {
  describe(`${name} keeps the contract:`, () => {
    const over = (...items: unknown[]) => operator(Multi.createFrom().iterable(items));
    let source: Probe;
    beforeEach(() => void (source = new Probe()));

    it('starts nothing before a subscription, and shares nothing between two', () => {
      operator(source.multi);
      expect(source.subscriptions).toBe(0);
      const multi = over(1, 2);
      const first = record(multi, 1);
      expect(record(multi).signals).toEqual([1, 2, COMPLETED]);
      expect(first.request(5).signals).toEqual([1, 2, COMPLETED]);
    });

    it('passes falsy items on', () => {
      const kept = FALSY.filter((item) => !traits.dropsNull || item != null);
      expect(record(over(...FALSY)).signals).toStrictEqual([...kept, COMPLETED]);
    });

    it('emits only what was requested', () => {
      const recorder = record(operator(source.multi), 0);
      source.emit(1, 2, 3, 4);
      expect(recorder.signals).toEqual([]);
      expect(recorder.request(2).signals).toEqual([1, 2]);
      expect(recorder.request(1).signals).toEqual([1, 2, 3]);
      if (!traits.readsAhead) expect(source.requested).toBe(3);
      recorder.cancel();
    });

    it('completes without demand, and leaves no timer', () => {
      const recorder = record(operator(source.multi), 0);
      source.complete();
      expect(recorder.signals).toEqual([COMPLETED]);
      expect(jest.getTimerCount()).toBe(0);
    });

    if (!traits.recovers) {
      it('passes any failure on as it is, without demand, and leaves no timer', () => {
        for (const failure of [boom, ...FALSY]) {
          const recorder = record(operator(source.multi), 1);
          source.emit(1).fail(failure);
          expect(recorder.signals).toStrictEqual([1, failed(failure)]);
          expect(recorder.failure).toBe(failure);
        }
        expect(jest.getTimerCount()).toBe(0);
      });
    }

    it('cancels its source once, and leaves no timer', () => {
      const recorder = record(operator(source.multi));
      source.emit(1);
      recorder.cancel().cancel().request(1);
      source.emit(2).complete();
      expect(recorder.signals).toEqual([1]);
      expect(source.cancellations).toBe(1);
      expect(jest.getTimerCount()).toBe(0);
    });

    it('stops at a cancel from inside a handler', () => {
      expect(record(over(1, 2), Infinity, { onItem: (_, recorder) => recorder.cancel() }).signals).toEqual([1]);
      expect(record(over(1, 2), Infinity, { onSubscribe: (recorder) => recorder.cancel() }).signals).toEqual([]);
      expect(jest.getTimerCount()).toBe(0);
    });

    it('queues what a handler emits into the source', () => {
      const recorder = record(operator(source.multi), Infinity, {
        onItem: (item) => item === 1 && source.emit(2, 3).complete(),
      });
      source.emit(1);
      expect(recorder.signals).toEqual([1, 2, 3, COMPLETED]);
    });

    it('keeps the stack flat when each item requests the next', () => {
      const { signals } = recordOneByOne(operator(Multi.createFrom().range(0, 10_000)));
      expect(signals.slice(0, -1).join()).toBe(upTo(10_000).join());
      expect(signals.at(-1)).toBe(COMPLETED);
    });

    it('hands the context to its source', () => {
      const multi = operator(Multi.createFrom().context((context) => [context.get('user')]));
      expect(record(multi, Infinity, { context: Context.of('user', 7) }).signals).toEqual([7, COMPLETED]);
    });
  });
}
