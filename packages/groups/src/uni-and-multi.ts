import { refuseArguments } from '@mutiny-ts/core/base';
import type { Source } from '@mutiny-ts/core/multi';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from './make.js';
import { AbstractMulti } from './multi/abstract-multi.js';
import { MultiConcat } from './multi/multi-concat.js';
import { MultiCreateBy } from './multi/multi-create-by.js';
import { MultiCreate } from './multi/multi-create.js';
import { MultiItemCombination } from './multi/multi-item-combination.js';
import { MultiMerge } from './multi/multi-merge.js';
import { AbstractUni } from './uni/abstract-uni.js';
import { UniCombine } from './uni/uni-combine.js';
import { UniCreate } from './uni/uni-create.js';
import { UniJoin } from './uni/uni-join.js';
import { UniZip } from './uni/uni-zip.js';

// Each of the two types turns into the other, so they meet in one file. Their instance methods are in the base classes.

/**
 * One lazy result: an item or a failure. Nothing runs until it is subscribed to or awaited, and each subscription runs
 * it anew.
 *
 * A Uni is thenable, so `await uni` works. It follows that returning a Uni from an `async` function runs it, out of
 * reach of the caller's cancellation. Return it from a plain function to keep it lazy.
 *
 * @example
 * const user = await Uni.createFrom().promise(({ signal }) => fetchUser(7, signal))
 *   .ifNoItem().after('2s').fail()
 *   .onFailure().retry().withBackOff('100ms').atMost(3);
 */
export class Uni<out T> extends AbstractUni<T> {
  /** @internal */
  readonly node: UniNode<T>;

  /** @internal */
  constructor(node: UniNode<T>) {
    super();
    this.node = node;
  }

  /** @internal */
  protected get make(): Make {
    return make;
  }

  /** Makes a Uni from a value, a promise, a callback or a stream. */
  static createFrom(): UniCreate;
  static createFrom(...args: unknown[]): UniCreate {
    refuseArguments(args, 'Uni.createFrom()', 'Uni.createFrom().item(value) or .promise(() => …)');
    return uniCreate;
  }

  /** Combines Unis of different types: all of them, or whichever is first. */
  static combine(): UniCombine;
  static combine(...args: unknown[]): UniCombine {
    refuseArguments(args, 'Uni.combine()', 'Uni.combine().all().unis(a, b).asTuple()');
    return new UniCombine(make);
  }

  /** Short for `Uni.combine().all()`. */
  static zip(): UniZip;
  static zip(...args: unknown[]): UniZip {
    refuseArguments(args, 'Uni.zip()', 'Uni.zip().unis(a, b).asTuple()');
    return new UniZip(make);
  }

  /** Joins Unis of one type: all their items as an array, or the first. */
  static join(): UniJoin;
  static join(...args: unknown[]): UniJoin {
    refuseArguments(args, 'Uni.join()', 'Uni.join().all(a, b).andFailFast()');
    return new UniJoin(make);
  }
}

/**
 * A lazy stream with back-pressure: any number of items, and then completion or a failure. It emits only what its
 * subscriber has requested. Nothing runs until it is subscribed to or iterated, and each subscription runs it anew.
 * `await multi` runs nothing: end it with `forEach` or `collect()`, or use `for await`.
 *
 * @example
 * const users = Multi.createFrom().iterable(ids).onItem().transformToUni((id) => fetchUser(id)).merge(8);
 * for await (const user of users) console.log(user.name);
 */
export class Multi<out T> extends AbstractMulti<T> {
  /** @internal */
  readonly source: Source<T>;

  /** @internal */
  constructor(source: Source<T>) {
    super();
    this.source = source;
  }

  /** @internal */
  get make(): Make {
    return make;
  }

  /** Makes a Multi from items, an iterable, a promise, a callback or another stream. */
  static createFrom(): MultiCreate;
  static createFrom(...args: unknown[]): MultiCreate {
    refuseArguments(args, 'Multi.createFrom()', 'Multi.createFrom().iterable(items)');
    return multiCreate;
  }

  /** Makes a Multi out of several streams. */
  static createBy(): MultiCreateBy;
  static createBy(...args: unknown[]): MultiCreateBy {
    refuseArguments(args, 'Multi.createBy()', 'Multi.createBy().merging().streams(a, b)');
    return new MultiCreateBy(make);
  }

  /** Short for `Multi.createBy().concatenating()`. */
  static concat(): MultiConcat;
  static concat(...args: unknown[]): MultiConcat {
    refuseArguments(args, 'Multi.concat()', 'Multi.concat().streams(a, b)');
    return new MultiConcat(make);
  }

  /** Short for `Multi.createBy().merging()`. */
  static merge(): MultiMerge;
  static merge(...args: unknown[]): MultiMerge {
    refuseArguments(args, 'Multi.merge()', 'Multi.merge().streams(a, b)');
    return new MultiMerge(make);
  }

  /** Short for `Multi.createBy().combining()`. */
  static zip(): MultiItemCombination;
  static zip(...args: unknown[]): MultiItemCombination {
    refuseArguments(args, 'Multi.zip()', 'Multi.zip().streams(a, b).asTuple()');
    return new MultiItemCombination(make);
  }
}

/** The items of one key, from `multi.group().by(keyOf)`. It takes one subscriber. */
export class GroupedMulti<out K, out T> extends Multi<T> {
  /** @internal */
  constructor(
    private readonly groupKey: K,
    source: Source<T>,
  ) {
    super(source);
  }

  /** The key that all its items have. */
  key(): K {
    return this.groupKey;
  }

  /** @internal */
  protected override withSource<R>(source: Source<R>): Multi<R> {
    return new GroupedMulti(this.groupKey, source);
  }
}

const make: Make = {
  uni: (node) => new Uni(node),
  multi: (source) => new Multi(source),
  group: (key, source) => new GroupedMulti(key, source),
};

const uniCreate = new UniCreate(make);
const multiCreate = new MultiCreate(make);
