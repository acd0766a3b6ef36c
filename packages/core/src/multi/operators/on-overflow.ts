import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import { VOID } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import { failAfter } from '../../uni/operators/on-failure.js';
import { SideRuns } from '../../uni/side-run.js';
import { connect } from '../links/connect.js';
import { EagerRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';

export interface OverflowPolicy<T> {
  /** How many items may wait for demand. */
  readonly size: number;
  /** What happens to one more. */
  readonly excess: 'fail' | 'drop-newest' | 'drop-oldest';
  /** What to run for an item that is lost. It must not throw. */
  onLost(item: T): UniNode<unknown>;
}

/** Reads the upstream at full speed, and deals with the items that the subscriber has not requested. */
export class OnOverflow<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly policy: OverflowPolicy<T>,
  ) {}

  subscribe(downstream: Sink<T>): void {
    downstream.job.announceHotSource();
    connect(this.upstream, new OnOverflowSink(downstream, this.policy));
  }
}

class OnOverflowSink<T> extends EagerRelay<T> {
  private readonly actions = new SideRuns(this.job, (failure) => this.fail(failure));

  constructor(
    downstream: Sink<T>,
    private readonly policy: OverflowPolicy<T>,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    const { outlet, policy } = this;
    if (outlet.wanted > -policy.size) return this.keep(item);
    if (policy.excess === 'drop-newest') return this.lose(item);
    if (policy.excess === 'drop-oldest') {
      const oldest = outlet.retract();
      outlet.emit(item);
      return this.lose(oldest);
    }
    this.upstream.cancel();
    const remedy = 'Raise its size, consume faster, or use drop() or dropPreviousItems()';
    this.actions.start(failAfter(policy.onLost(item), overflow('onOverflow().buffer()', policy.size, remedy)));
  }

  /** Actions outlive the upstream's end, since they are often all that is left of an item. Only a cancel stops them. */
  override onCancel(): void {
    super.onCancel();
    this.actions.cancel();
  }

  onDiscard(): void {
    this.actions.cancel();
  }

  /** Items that were requested wait too while a handler runs, and those need a limit of their own. */
  private keep(item: T): void {
    if (this.outlet.emit(item) || !this.outlet.overflows(this.policy.size)) return;
    this.fail(
      overflow('onOverflow()', this.outlet.queued - 1, "Emit fewer items from inside the subscriber's handler"),
    );
  }

  private lose(item: T): void {
    const action = this.policy.onLost(item);
    if (action === VOID) return;
    if (this.actions.size < DEFAULT_BUFFER_LIMIT) return this.actions.start(action);
    const remedy = 'That many lost items wait for their action to end: make it faster, or use invoke()';
    this.fail(overflow('onOverflow().call()', DEFAULT_BUFFER_LIMIT, remedy));
  }
}
