import { advice, isIterable, requirePositive } from '@mutiny-ts/core/base';
import { argumentToSource, Replay } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { ElementOf, StreamLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * Shares one run of a stream, and replays its items to those who come late. The first subscriber starts it, at full
 * speed, and a cancel does not stop it. Each subscriber goes at its own pace, and gets the end, a failure too, after the
 * items. Reached through `Multi.createBy().replaying()`.
 */
export class MultiReplay {
  /** @internal */
  constructor(
    private readonly make: Make,
    private readonly kept: number | undefined = undefined,
  ) {}

  /** Replays only the last `n` items. By default all are kept, and past 1,048,576 the stream fails. */
  upTo(n: number): MultiReplay {
    return new MultiReplay(this.make, requirePositive(n, 'replaying().upTo(n)'));
  }

  /** Replays `stream`. */
  ofMulti<S extends StreamLike>(stream: S): Multi<ElementOf<S>> {
    return this.replay([], stream, 'replaying().ofMulti(stream)');
  }

  /** Replays `stream`, as if it had begun with the items of `seed`, which is read now. */
  ofSeedAndMulti<T, S extends StreamLike>(seed: Iterable<T>, stream: S): Multi<T | ElementOf<S>> {
    const call = 'replaying().ofSeedAndMulti(seed, stream)';
    if (!isIterable(seed)) throw new TypeError(advice(seed, 'an iterable, such as an array', call));
    return this.replay<T | ElementOf<S>>([...(seed as Iterable<T>)], stream, call);
  }

  private replay<T>(seed: T[], stream: unknown, call: string): Multi<T> {
    return this.make.multi(new Replay(argumentToSource<T>(stream, call, 'stream'), seed, this.kept, 'replaying()'));
  }
}
