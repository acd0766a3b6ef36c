import { refuseArguments } from '@mutiny-ts/core/base';
import type { Make } from '../make.js';
import { UniAny } from './uni-any.js';
import { UniZip } from './uni-zip.js';

/** Ways to combine Unis of different types. Reached through `Uni.combine()`. */
export class UniCombine {
  /** @internal */
  constructor(private readonly make: Make) {}

  /** Waits for all of them, and combines their items. */
  all(): UniZip;
  all(...args: unknown[]): UniZip {
    refuseArguments(args, 'combine().all()', 'all().unis(a, b).asTuple()');
    return new UniZip(this.make);
  }

  /** Takes the result of whichever ends first. */
  any(): UniAny;
  any(...args: unknown[]): UniAny {
    refuseArguments(args, 'combine().any()', 'any().of(a, b)');
    return new UniAny(this.make);
  }
}
