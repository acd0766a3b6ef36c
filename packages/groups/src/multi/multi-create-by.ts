import { refuseArguments } from '@mutiny-ts/core/arguments/checks.js';
import type { Make } from '../make.js';
import { MultiConcat } from './multi-concat.js';
import { MultiMerge } from './multi-merge.js';

/** Ways to make one Multi out of several streams. Reached through `Multi.createBy()`. */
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
}
