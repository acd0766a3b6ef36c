import { refuseArguments } from '@mutiny-ts/core/base';
import type { Make } from '../make.js';
import { MultiConcat } from './multi-concat.js';
import { MultiItemCombination } from './multi-item-combination.js';
import { MultiMerge } from './multi-merge.js';
import { MultiRepetition } from './multi-repetition.js';
import { MultiReplay } from './multi-replay.js';

/** Ways to make a Multi out of other streams, or of repeated calls. Reached through `Multi.createBy()`. */
export class MultiCreateBy {
  /** @internal */
  constructor(private readonly make: Make) {}

  /** One stream after another. */
  concatenating(): MultiConcat;
  concatenating(...args: unknown[]): MultiConcat {
    refuseArguments(args, 'createBy().concatenating()', 'concatenating().streams(a, b)');
    return new MultiConcat(this.make);
  }

  /** All streams at once, with their items in order of arrival. */
  merging(): MultiMerge;
  merging(...args: unknown[]): MultiMerge {
    refuseArguments(args, 'createBy().merging()', 'merging().streams(a, b)');
    return new MultiMerge(this.make);
  }

  /** One item from each stream at a time, combined. */
  combining(): MultiItemCombination;
  combining(...args: unknown[]): MultiItemCombination {
    refuseArguments(args, 'createBy().combining()', 'combining().streams(a, b).asTuple()');
    return new MultiItemCombination(this.make);
  }

  /** One call again and again, such as the pages of an API. */
  repeating(): MultiRepetition;
  repeating(...args: unknown[]): MultiRepetition {
    refuseArguments(args, 'createBy().repeating()', 'repeating().uni(supplier).atMost(n)');
    return new MultiRepetition(this.make);
  }

  /** One run of a stream, replayed to each subscriber. */
  replaying(): MultiReplay;
  replaying(...args: unknown[]): MultiReplay {
    refuseArguments(args, 'createBy().replaying()', 'replaying().upTo(n).ofMulti(stream)');
    return new MultiReplay(this.make);
  }
}
