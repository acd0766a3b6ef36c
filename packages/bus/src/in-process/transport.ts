import type { TraceHeaders } from '@mutiny-ts/core/base';
import { mergeOptions } from '../topic.js';
import type { Topic } from '../topic.js';
import type { Inbox, QueueSettings, Reader, Transport } from '../transport.js';
import { Channel } from './channel.js';
import { DeadlockWatch } from './deadlock-watch.js';
import type { Queue } from './queue.js';

const ACCEPTED = Promise.resolve();

/** The default transport: queues in memory. It has no timer, so it keeps no process alive. */
export class InProcessTransport implements Transport {
  readonly kind = 'transport';
  readonly isRemote = false;
  private readonly channels = new Map<string, Channel<unknown>>();
  private readonly deadlockWatch = new DeadlockWatch();

  publish<T>(topic: Topic<T>, event: T, given: unknown, trace: TraceHeaders | undefined): Promise<void> {
    const channel = this.channelOf(topic);
    try {
      return channel.publish(event, given, trace)?.wait(this.deadlockWatch) ?? ACCEPTED;
    } catch (thrown) {
      return Promise.reject(thrown);
    } finally {
      channel.closeIfIdle();
    }
  }

  queued(topic: string): number {
    return this.channels.get(topic)?.queued ?? 0;
  }

  open<T>(topic: Topic<T>, settings: QueueSettings, reader: Reader): Inbox<T> {
    return this.channelOf(topic).join(settings, reader);
  }

  async drain(): Promise<void> {
    // Yield first, so that readers are never ended on the call stack of `close`, just as they never get an event on
    // that of `publish`.
    await undefined;
    // The subscribers of a dead-letter topic must outlast whoever may still publish to it.
    const deadLetters = new Set(this.queues().flatMap((queue) => [...queue.deadLetters]));
    for (const [name, channel] of this.channels) if (!deadLetters.has(name)) channel.drain();
    for (let busy = this.busyWithDeadLetters(); busy; busy = this.busyWithDeadLetters()) await busy.whenIdle();
    for (const channel of this.channels.values()) channel.drain();
  }

  async shutDown(reason: unknown): Promise<void> {
    for (const channel of this.channels.values()) channel.rejectWaiting(reason);
    this.channels.clear();
  }

  private busyWithDeadLetters(): Queue<unknown> | undefined {
    return this.queues().find((queue) => queue.deadLetters.size > 0 && !queue.isIdle);
  }

  private queues(): Queue<unknown>[] {
    return [...this.channels.values()].flatMap(({ queues }) => [...queues]);
  }

  private channelOf<T>(topic: Topic<T>): Channel<T> {
    // A name is taken to have one type of event.
    const channel = (this.channels.get(topic.name) as Channel<T> | undefined) ?? this.create(topic);
    if (channel.lastSeen !== topic) channel.options = mergeOptions(channel.options, (channel.lastSeen = topic).options);
    return channel;
  }

  private create<T>(topic: Topic<T>): Channel<T> {
    const channel = new Channel(topic, () => this.channels.delete(topic.name));
    this.channels.set(topic.name, channel as Channel<unknown>);
    return channel;
  }
}
