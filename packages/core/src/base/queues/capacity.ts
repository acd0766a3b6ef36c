import { RingBuffer } from './ring-buffer.js';

/** A producer's wait for room in one or more buffers. */
export interface Ticket {
  /** One of those buffers now has room for the producer's item, or is gone. */
  release(): void;
}

/**
 * Counts the items in a buffer whose producers wait when it is full. An item is queued even then, which keeps the order
 * of producers that do not wait; what waits is the producer's ticket, until its item is within the capacity.
 */
export class Capacity<T extends Ticket = Ticket> {
  used = 0;
  private readonly tickets = new RingBuffer<T>();

  /** Waiting costs more than an item does. With a `slack`, producers go on only once that share of the capacity is free. */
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

  /** Counts an item in. A ticket is needed if the room is full. */
  enter(ticket?: T): void {
    this.used++;
    if (ticket) this.tickets.push(ticket);
  }

  /** Counts an item out. */
  leave(): void {
    this.used--;
    this.releaseThoseWithin();
  }

  resize(limit: number): void {
    this.limit = limit;
    this.releaseThoseWithin();
  }

  /** Takes out the tickets of a buffer that is given up. */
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
