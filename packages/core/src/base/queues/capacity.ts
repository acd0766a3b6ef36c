import { RingBuffer } from './ring-buffer.js';

/** A producer's wait for room in one or more buffers. */
export interface Ticket {
  /** One of those buffers now has room for the producer's item, or is gone. */
  release(): void;
}

/**
 * Counts the items in a buffer whose producers wait when it is full. An item is queued even when the buffer is full,
 * so that items stay in order if a producer does not wait. The producer gets a ticket, which is released once its item
 * is within the limit.
 */
export class Capacity<T extends Ticket = Ticket> {
  used = 0;
  private readonly tickets = new RingBuffer<T>();

  /**
   * `slack` is the fraction of the limit that must be free before waiting producers go on. It lets them go on in
   * batches, since a wait costs more than an item does.
   */
  constructor(
    public limit: number,
    private readonly slack = 0,
  ) {}

  get isFull(): boolean {
    return this.used >= this.limit || this.tickets.size > 0;
  }

  get waiting(): number {
    return this.tickets.size;
  }

  /** Counts an item that enters the buffer. If the buffer is full, pass the ticket that its producer waits on. */
  enter(ticket?: T): void {
    this.used++;
    if (ticket) this.tickets.push(ticket);
  }

  /** Counts an item that leaves the buffer, and releases the producers whose items now fit. */
  leave(): void {
    this.used--;
    this.releaseThoseWithin();
  }

  resize(limit: number): void {
    this.limit = limit;
    this.releaseThoseWithin();
  }

  /**
   * Empties the count and returns the waiting tickets, without releasing them. For a buffer that is being discarded.
   */
  takeAllTickets(): T[] {
    this.used = 0;
    return Array.from({ length: this.tickets.size }, () => this.tickets.shift());
  }

  private releaseThoseWithin(): void {
    const { tickets } = this;
    if (tickets.size === 0 || this.used - tickets.size >= Math.ceil(this.limit * (1 - this.slack))) return;
    while (tickets.size > 0 && this.used - tickets.size < this.limit) tickets.shift().release();
  }
}
