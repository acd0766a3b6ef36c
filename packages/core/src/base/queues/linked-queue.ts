/** A waiter's place, which it can leave in constant time. */
export interface Place<T> {
  readonly waiter: T;
  ahead: Place<T> | undefined;
  behind: Place<T> | undefined;
}

/** First in, first out, where anybody may leave at any time. */
export class Line<T> {
  size = 0;
  first: Place<T> | undefined = undefined;
  private last: Place<T> | undefined = undefined;

  join(waiter: T): Place<T> {
    const place = { waiter, ahead: this.last, behind: undefined };
    if (this.last) this.last.behind = place;
    else this.first = place;
    this.size++;
    return (this.last = place);
  }

  /** The place must be in the line. */
  leave({ ahead, behind }: Place<T>): void {
    if (ahead) ahead.behind = behind;
    else this.first = behind;
    if (behind) behind.ahead = ahead;
    else this.last = ahead;
    this.size--;
  }
}
