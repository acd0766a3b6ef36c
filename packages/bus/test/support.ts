import type { Multi } from 'mutiny-ts';

export const range = (size: number): number[] => Array.from({ length: size }, (_, i) => i);
export const never = (): Promise<never> => new Promise(() => {});

/** A promise that the test resolves. */
export function gate<T = void>(): { opened: Promise<T>; open: (value: T) => void } {
  let open!: (value: T) => void;
  return { opened: new Promise<T>((resolve) => (open = resolve)), open };
}

/** Collects items, and lets a test wait until there are enough. */
export class Log<T> {
  readonly items: T[] = [];
  private changed = gate();

  readonly add = (item: T): void => {
    this.items.push(item);
    this.changed.open();
    this.changed = gate();
  };

  async reaches(size: number): Promise<T[]> {
    while (this.items.length < size) await this.changed.opened;
    return this.items;
  }
}

/** Subscribes with no demand but `initial`. `ended` gives 'completed' or the failure. */
export function watch<T>(multi: Multi<T>, initial: number) {
  const log = new Log<T>();
  const end = gate<unknown>();
  let subscription!: { request(n: number): void; cancel(): void };
  multi.subscribe().withSubscriber({
    onSubscribe: (given) => void (subscription = given),
    onItem: log.add,
    onFailure: end.open,
    onCompletion: () => end.open('completed'),
  });
  if (initial > 0) subscription.request(initial);
  return { log, ended: end.opened, subscription };
}
