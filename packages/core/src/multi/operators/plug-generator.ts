import { addCleanUpFunction } from '../../base/cancellation/finalizers.js';
import { Job } from '../../base/cancellation/job.js';
import { runCancel } from '../../base/cancellation/run-cancel.js';
import { InputCancelled } from '../../base/errors/input-cancelled.js';
import { connect } from '../links/connect.js';
import { QueuedRelay } from '../links/queued-relay.js';
import { Relay } from '../links/relay.js';
import type { Sink, Source } from '../protocol.js';
import { Failed } from '../sources/ended.js';
import { RETURN } from '../sources/iterator.js';

/** What the user's operator made of its input for one subscription. */
export interface Plugged<R> {
  readonly output: Source<R>;
  /** Settles when the generator has ended. */
  close(): unknown;
}

/**
 * An async generator as an operator. `return()` cannot reach one that waits for its input, so a cancel also fails that
 * input. Its `for await` then throws: `finally` blocks run, and the code after the loop does not.
 */
export function plugGenerator<T, R>(upstream: Source<T>, plug: (input: Source<T>) => Plugged<R>): Source<R> {
  return { subscribe: (downstream) => new OutputSink<T, R>(downstream, upstream).start(plug) };
}

class OutputSink<T, R> extends Relay<R> {
  private readonly inputs = new Set<InputSink<T>>();
  private plugged: Plugged<R> | undefined = undefined;
  private cancelled: InputCancelled | undefined = undefined;
  private wanted = 0;
  private isDelivering = false;

  constructor(
    downstream: Sink<R>,
    private readonly source: Source<T>,
  ) {
    super(downstream, downstream.job.child());
  }

  start(plug: (input: Source<T>) => Plugged<R>): void {
    try {
      this.plugged = plug({ subscribe: (reader) => this.feed(reader) });
    } catch (thrown) {
      return connect(new Failed(() => thrown), this);
    }
    connect(this.plugged.output, this);
  }

  override request(n: number): void {
    this.wanted += n;
    super.request(n);
  }

  onItem(item: R): void {
    this.wanted--;
    this.isDelivering = true;
    this.downstream.onItem(item);
    this.isDelivering = false;
  }

  override onFailure(failure: unknown): void {
    this.stopInputs();
    super.onFailure(failure);
  }

  override onCompletion(): void {
    this.stopInputs();
    super.onCompletion();
  }

  override cancel(): void {
    if (this.closed) return;
    this.closed = true;
    runCancel(this.job, this.stop, this);
  }

  private stop(): void {
    if (this.isDelivering || this.wanted === 0) {
      // The generator rests at a `yield`, where `return()` reaches it. It closes its own readers, which may not expect a failure.
      this.stopInputs();
      return this.upstream.cancel();
    }
    const waitsForInput = [...this.inputs].some(({ outlet }) => outlet.wanted > 0);
    this.upstream.cancel();
    for (const input of this.inputs) input.fail(this.cancellation());
    // A generator that waits for anything else may never end, and is not waited for.
    if (waitsForInput) addCleanUpFunction(this.job, RETURN, () => this.plugged!.close());
  }

  /** The generator reads its input in a subscription of its own, which becomes a part of this one. */
  private feed(reader: Sink<T>): void {
    if (this.closed) return new Failed(() => this.cancellation()).subscribe(reader);
    const input = new InputSink(reader, this.inputs);
    input.job = new Job(this.job.context, reader.job);
    this.job.adopt(reader.job.root);
    this.inputs.add(input);
    connect(this.source, input);
  }

  /** Cancels the source, and tells its readers nothing. */
  private stopInputs(): void {
    for (const input of this.inputs) input.outlet.cancel();
  }

  private cancellation(): InputCancelled {
    const { cause } = this.job;
    return (this.cancelled ??= new InputCancelled('The stream was cancelled', cause === undefined ? {} : { cause }));
  }
}

class InputSink<T> extends QueuedRelay<T> {
  constructor(
    reader: Sink<T>,
    private readonly open: Set<InputSink<T>>,
  ) {
    super(reader);
  }

  onItem(item: T): void {
    this.outlet.emit(item);
  }

  protected override release(): void {
    this.open.delete(this);
  }
}
