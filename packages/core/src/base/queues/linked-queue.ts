/** A waiter's place, which it can leave in constant time. */
export interface LinkedEntry<T> {
  readonly value: T;
  previous: LinkedEntry<T> | undefined;
  next: LinkedEntry<T> | undefined;
}

/** First in, first out, where anybody may leave at any time. */
export class LinkedQueue<T> {
  size = 0;
  first: LinkedEntry<T> | undefined = undefined;
  private last: LinkedEntry<T> | undefined = undefined;

  push(value: T): LinkedEntry<T> {
    const entry = { value, previous: this.last, next: undefined };
    if (this.last) this.last.next = entry;
    else this.first = entry;
    this.size++;
    return (this.last = entry);
  }

  /** The place must be in the line. */
  remove({ previous, next }: LinkedEntry<T>): void {
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    this.size--;
  }
}
