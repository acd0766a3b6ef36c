import { expectTypeOf } from 'expect-type';
import { Multi } from 'mutiny-ts';
import { of } from 'rxjs';
import { COMPLETED, record } from '../support/multi-recorder.js';

const create = Multi.createFrom();

describe('once Symbol.observable has been polyfilled', () => {
  beforeEach(() => Object.defineProperty(Symbol, 'observable', { value: Symbol('observable'), configurable: true }));
  afterEach(() => Reflect.deleteProperty(Symbol, 'observable'));

  it('a library that was loaded earlier is still known', () => {
    expect(record(create.item(1).flatMap(() => of('a', 'b'))).signals).toEqual(['a', 'b', COMPLETED]);
  });

  it('either key is enough', () => {
    const open = () => create.item('a').convert().toObservable();
    const byString = { '@@observable': open };
    const bySymbol = { [Symbol.observable]: open };
    const all: Multi<string>[] = [
      create.observable(byString),
      create.observable(bySymbol),
      create.item(1).flatMap(() => byString),
      create.item(1).flatMap(() => bySymbol),
    ];
    for (const multi of all) expect(record(multi).signals).toEqual(['a', COMPLETED]);
  });

  it('toObservable() has both keys', () => {
    const observable = create.item(1).convert().toObservable();
    for (const key of ['@@observable', Symbol.observable]) expect(Reflect.get(observable, key)()).toBe(observable);
  });
});

describe("an Observable that unsubscribes by a signal, as the browser's does,", () => {
  type Observer<T> = { next?: (item: T) => void; error?: (failure: unknown) => void; complete?: () => void };
  interface Observable<T> {
    subscribe(observer?: Observer<T> | ((item: T) => void), options?: { signal?: AbortSignal }): void;
    takeUntil(notifier: unknown): Observable<T>;
    inspect(inspector?: Observer<T>): Observable<T>;
  }

  it('is a stream of its items, and is stopped while it emits', () => {
    let made = 0;
    const endless: Observable<number> = {
      subscribe(observer, options) {
        while (!options!.signal!.aborted && made < 100) (observer as Observer<number>).next!(made++);
      },
      takeUntil: () => endless,
      inspect: () => endless,
    };
    const direct = create.observable(endless);
    const inner = create.item(1).flatMap(() => endless);
    expectTypeOf(direct).toEqualTypeOf<Multi<number>>();
    expectTypeOf(inner).toEqualTypeOf<Multi<number>>();
    for (const multi of [direct, inner]) {
      made = 0;
      expect([record(multi.select().first(2)).signals, made]).toEqual([[0, 1, COMPLETED], 2]);
    }
  });
});
