import type { UniNode } from '../../uni/node.js';
import type { UniSink } from '../../uni/protocol.js';
import type { Source } from '../protocol.js';
import { consume, Consumer } from './consumer.js';

/** The first item, after which the source is cancelled; or null if it completes without one. */
export function first<T>(source: Source<T>): UniNode<T | null> {
  return consume(source, (downstream: UniSink<T | null>) => new First<T>(downstream, 1));
}

class First<T> extends Consumer<T, T | null> {
  onItem(item: T): void {
    this.succeed(item);
  }

  onCompletion(): void {
    this.succeed(null);
  }
}

/** Like `first`, for a stream that is only a trigger: the result does not wait for the stream's clean-ups. */
export function firstSignal(source: Source<unknown>): UniNode<unknown> {
  return consume(source, (downstream: UniSink<unknown>) => new FirstSignal(downstream, 1));
}

class FirstSignal extends First<unknown> {
  protected override get waitsForCleanUps(): boolean {
    return false;
  }
}
