/** One entry of the queue. Whoever holds it can remove it in constant time. */
export interface LinkedEntry<T> {
  readonly value: T;
  previous: LinkedEntry<T> | undefined;
  next: LinkedEntry<T> | undefined;
}

/** A first-in, first-out queue from which any entry can be removed at any time. */
export class LinkedQueue<T> {
  size = 0;
  first: LinkedEntry<T> | undefined = undefined;
  last: LinkedEntry<T> | undefined = undefined;

  push(value: T): LinkedEntry<T> {
    const entry = { value, previous: this.last, next: undefined };
    if (this.last) this.last.next = entry;
    else this.first = entry;
    this.size++;
    return (this.last = entry);
  }

  /** The entry must still be in this queue. */
  remove({ previous, next }: LinkedEntry<T>): void {
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    this.size--;
  }
}
