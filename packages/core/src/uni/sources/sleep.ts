import type { Scheduler } from '../../base/time/scheduler.js';
import { orDefault } from '../../base/time/schedulers.js';
import { waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink, UniSource } from '../protocol.js';

/** Ends after `millis`. Its item means nothing. */
export function sleep(millis: number, scheduler: Scheduler | undefined): UniNode<void> {
  return waitFor(new Sleep(millis, scheduler));
}

class Sleep implements UniSource<void> {
  constructor(
    private readonly millis: number,
    private readonly scheduler: Scheduler | undefined,
  ) {}

  subscribe(sink: UniSink<void>): void {
    sink.onSubscribe(orDefault(this.scheduler).schedule(sink.onItem.bind(sink), this.millis));
  }
}
