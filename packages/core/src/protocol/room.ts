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
export class Room<T extends Ticket = Ticket> {
  used = 0;
  private readonly tickets = new RingBuffer<T>();

  constructor(public capacity: number) {}

  get isFull(): boolean {
    return this.used >= this.capacity;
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

  resize(capacity: number): void {
    this.capacity = capacity;
    this.releaseThoseWithin();
  }

  /** Takes out the tickets of a buffer that is given up. */
  vacate(): T[] {
    this.used = 0;
    return Array.from({ length: this.tickets.size }, () => this.tickets.shift());
  }

  private releaseThoseWithin(): void {
    const { tickets } = this;
    while (tickets.size > 0 && this.used - tickets.size < this.capacity) tickets.shift().release();
  }
}
