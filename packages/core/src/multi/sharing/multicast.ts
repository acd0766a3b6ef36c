import { BackPressureFailure } from '../../base/errors/back-pressure-failure.js';
import { reportDropped } from '../../base/errors/report.js';
import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import type { End } from '../links/end.js';
import type { Sink, Source } from '../protocol.js';
import { Member } from './shared-subscriber.js';
import type { Club } from './shared-subscriber.js';

/** A hot stream with no buffer: each item goes to whoever is subscribed then, and fails any who has not requested it. */
export class Hub<T> implements Source<T>, Club<T> {
  /** Each member, and the number of the first item that it gets. */
  private readonly members = new Map<Member<T>, number>();
  /** Items that were emitted from inside a handler. They wait, so that every member sees one order. */
  private readonly waiting = new RingBuffer<T>();
  private emitted = 0;
  private sending = false;
  private ending: End | undefined = undefined;

  /** `name` is what the user knows this stream as. */
  constructor(private readonly name: string) {}

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  subscribe(downstream: Sink<T>): void {
    const member = new Member(downstream, this);
    this.members.set(member, this.emitted);
    member.open();
    this.send();
  }

  emit(item: T): void {
    if (this.ending) return;
    this.emitted++;
    this.waiting.push(item);
    if (this.waiting.size <= DEFAULT_BUFFER_LIMIT) return this.send();
    this.waiting.clear();
    this.end({
      failure: overflow(this.name, DEFAULT_BUFFER_LIMIT, "Emit fewer items from inside a subscriber's handler"),
    });
  }

  end(end: End): void {
    if (this.ending && end !== 'completion') reportDropped(end.failure, 'late');
    this.ending ??= end;
    this.send();
  }

  onRequest(): void {}

  onLeave(member: Member<T>): void {
    this.members.delete(member);
  }

  private send(): void {
    if (this.sending) return;
    const { members, waiting } = this;
    this.sending = true;
    while (waiting.size > 0) {
      const number = this.emitted - waiting.size;
      const item = waiting.shift();
      for (const [member, first] of members) {
        if (first > number) break;
        if (member.outlet.wanted > 0) member.emit(item);
        else this.dismiss(member, { failure: this.unrequested() });
      }
    }
    this.sending = false;
    if (this.ending) for (const member of members.keys()) this.dismiss(member, this.ending);
  }

  private dismiss(member: Member<T>, end: End): void {
    this.members.delete(member);
    member.end(end);
  }

  private unrequested(): BackPressureFailure {
    return new BackPressureFailure(
      `${this.name}: an item came that this subscriber had not requested. ` +
        'Add onOverflow().buffer() or onOverflow().drop() before the subscriber',
    );
  }
}
