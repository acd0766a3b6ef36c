import type { Context } from '../context/context.js';
import { WorkScope } from '../context/scope.js';
import type { Scope } from '../context/scope.js';
import { reportDropped } from '../errors/report.js';
import { toNode } from '../interop/to-node.js';
import type { Work } from '../protocol/cancellable.js';
import { enter, leave, postpone } from '../protocol/nesting.js';
import type { ResultSink, UniSink, UniSource } from '../protocol/uni.js';
import { failed, succeeded, UniNode } from './node.js';
import type { Reaction } from './node.js';

type Node = UniNode<unknown>;
type Callback = (value?: unknown, scope?: Scope) => unknown;

/**
 * One subscription to a Uni. A loop walks up the nodes to a leaf, stacking the steps that it passes, and then carries
 * the leaf's outcome back through them. So the call stack stays flat, however long the chain or deep its recursion.
 */
export class UniRun<T> implements UniSink<unknown>, Work {
  readonly context: Context;
  /** The steps that wait for an outcome, and between them the scopes of callbacks whose work has not ended. */
  private readonly stack: (Node | WorkScope)[] = [];
  /** The source that the run waits for. */
  private work: Work | undefined = undefined;
  private subscribing = false;
  /** The outcome of a source that answered while it was being subscribed to. */
  private answer: Node | undefined = undefined;

  /** `sink` is let go when the run ends or is cancelled. */
  constructor(private sink: ResultSink<T> | undefined) {
    this.context = sink!.context;
  }

  /** Apart from the constructor, so that the owner holds the run before any callback can ask to cancel it. */
  start(node: UniNode<T>): void {
    this.advance(node, false, undefined);
  }

  /** Stops the source first and then unwinds the steps, innermost first, as nested `finally` blocks would run. */
  cancel(): void {
    if (this.sink === undefined) return;
    this.sink = undefined;
    this.unwind();
  }

  onSubscribe(work: Work): void {
    if (this.sink === undefined) work.cancel();
    else this.work = work;
  }

  onItem(item: unknown): void {
    this.work = undefined;
    if (this.subscribing) this.answer = succeeded(item);
    else this.advance(undefined, false, item);
  }

  onFailure(failure: unknown): void {
    this.work = undefined;
    if (this.subscribing) this.answer = failed(failure);
    else this.advance(undefined, true, failure);
  }

  private advance(node: Node | undefined, hasFailed: boolean, value: unknown): void {
    if (!enter()) return postpone(this.advance, this, node, hasFailed, value);
    try {
      this.loop(node, hasFailed, value);
    } finally {
      leave();
    }
  }

  /** Runs `next` if there is one; otherwise hands the outcome to the step on top of the stack. Payloads: see node.ts. */
  private loop(next: Node | undefined, hasFailed: boolean, value: unknown): void {
    const { stack } = this;
    while (this.sink !== undefined) {
      if (next === undefined && stack.length === 0) return this.finish(this.sink, hasFailed, value);
      try {
        if (next !== undefined) {
          const { kind, payload, upstream } = next;
          const node: Node = next;
          next = upstream;
          hasFailed = kind === 'failure';
          if (upstream !== undefined) stack.push(node);
          else if (kind === 'item') value = payload;
          else if (kind === 'defer') next = toNode((payload as Callback)(this.openScope()), node.call);
          else if (kind === 'promise') return this.follow(payload as Promise<unknown>);
          else if (kind === 'lazy') next = (payload as Callback)(this.context) as Node;
          else if (kind === 'failure') value = payload;
          else if ((next = this.subscribeTo(payload as UniSource<unknown>)) === undefined) return;
          continue;
        }

        const step = stack.pop();
        if (!(step instanceof UniNode)) continue;
        const { kind, payload } = step;
        if (kind === 'react') {
          const reaction = payload as Reaction<unknown, unknown>;
          next = (hasFailed ? reaction.onFailure?.(value) : reaction.onItem?.(value)) as Node | undefined;
        } else if (hasFailed) continue;
        else if (kind === 'map') value = (payload as Callback)(value);
        else if (kind === 'chain') next = toNode((payload as Callback)(value, this.openScope()), step.call);
        else (payload as Callback)(value);
      } catch (thrown) {
        next = undefined;
        hasFailed = true;
        value = thrown;
      }
    }

    // The run was cancelled. Whatever failure was on its way, or still may come, has nobody to go to.
    if (next?.kind === 'promise') this.follow(next.payload as Promise<unknown>);
    else if (next?.kind === 'failure') reportDropped(next.payload, 'late');
    else if (next === undefined && hasFailed) reportDropped(value, 'late');
  }

  /** The scope stays on the stack until the callback's work has ended, so a cancel aborts it only until then. */
  private openScope(): WorkScope {
    const { stack } = this;
    const top = stack.length > 0 ? stack[stack.length - 1] : undefined;
    // Work in tail position ends together with the work around it. Sharing its scope keeps endless recursion flat.
    if (top instanceof WorkScope && !top.hasSignal) return top;
    const scope = new WorkScope(this.context);
    stack.push(scope);
    return scope;
  }

  private follow(promise: Promise<unknown>): void {
    promise.then(
      (item) => this.advance(undefined, false, item),
      (failure) => this.advance(undefined, true, failure),
    );
  }

  /** Gives the source's outcome if it has one already. */
  private subscribeTo(source: UniSource<unknown>): Node | undefined {
    this.subscribing = true;
    try {
      source.subscribe(this);
      return this.answer;
    } finally {
      this.subscribing = false;
      this.answer = undefined;
    }
  }

  private finish(sink: ResultSink<T>, hasFailed: boolean, value: unknown): void {
    this.sink = undefined;
    if (hasFailed) sink.onFailure(value);
    else sink.onItem(value as T);
  }

  private unwind(): void {
    if (!enter()) return postpone(this.unwind, this);
    try {
      this.work?.cancel();
      this.work = undefined;
      for (let step = this.stack.pop(); step !== undefined; step = this.stack.pop()) {
        if (step instanceof WorkScope) step.abort();
        else if (step.kind === 'react') (step.payload as Reaction<unknown, unknown>).onCancel?.(this.context);
      }
    } finally {
      leave();
    }
  }
}
