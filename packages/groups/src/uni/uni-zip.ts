import { isObject, isPlain, isThenable } from '@mutiny-ts/core/base';
import { argumentToNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { isOneIterable, uniMembers } from '../members.js';
import type { ItemOf, ItemsOf, UniLike } from '../types.js';
import { UniAndGroupIterable } from './uni-and-group-iterable.js';
import { UniAndGroupN } from './uni-and-group-n.js';
import { UniAndGroupRecord } from './uni-and-group-record.js';
import { allAtOnce } from './uni-combination.js';

/** Chooses the Unis whose items are to be combined. Reached through `Uni.zip()` or `Uni.combine().all()`. */
export class UniZip {
  /** @internal */
  constructor(private readonly make: Make) {}

  /**
   * Takes Unis or promises one by one, keeping the type of each.
   *
   * @example
   * const [user, orders] = await Uni.zip().unis(getUser(7), getOrders(7)).asTuple();
   */
  unis<Us extends readonly UniLike[]>(...unis: Us): UniAndGroupN<ItemsOf<Us>>;
  /**
   * Takes any number of them in an iterable, which is read now. An item that is `null` or `undefined` keeps its place in the
   * result, whereas a Multi's `transformToUni` drops it.
   */
  unis<U extends UniLike>(unis: Iterable<U>): UniAndGroupIterable<ItemOf<U>>;
  /**
   * Takes them by name.
   *
   * @example
   * const { user, orders } = await Uni.zip().unis({ user: getUser(7), orders: getOrders(7) }).asRecord();
   */
  unis<Us extends { [K in keyof Us]: UniLike }>(unis: Us & object): UniAndGroupRecord<ItemsOf<Us>>;
  unis(...unis: unknown[]): unknown {
    const call = 'unis(...unis)';
    if (isOneIterable(unis)) return new UniAndGroupIterable(allAtOnce(uniMembers(unis, call)), this.make);
    if (unis.length !== 1 || !isRecord(unis[0])) return new UniAndGroupN(allAtOnce(uniMembers(unis, call)), this.make);
    const entries = Object.entries(unis[0]);
    const members = entries.map(([key, uni]) => argumentToNode(uni, call, `the member '${key}'`));
    return new UniAndGroupRecord(Object.keys(unis[0]), allAtOnce(members), this.make);
  }
}

/** An object literal, from any realm. */
function isRecord(value: unknown): value is object {
  return isObject(value) && !isThenable(value) && isPlain(value);
}
