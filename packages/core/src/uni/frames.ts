import { NEVER, UniNode } from './node.js';
import type { Reaction } from './node.js';
import type { UniSource } from './protocol.js';

type Node = UniNode<unknown>;

/** A node without its upstream. */
type StepOnly = Pick<Node, 'kind' | 'payload' | 'call'>;

/** A step that waits on a run's stack for an outcome. It has no upstream, so that a run keeps nothing that has ended. */
export interface Frame extends StepOnly {
  readonly below: Frame | undefined;
}

export function isStep(node: Node): node is Node & { readonly upstream: Node } {
  return node.upstream !== undefined && node.kind !== 'lazy';
}

export function reactionOf(step: StepOnly): Reaction<unknown, unknown> | undefined {
  return step.kind === 'react' ? (step.payload as Reaction<unknown, unknown>) : undefined;
}

/** The leaf of `node`, with its steps stacked on `top`. */
export function unfold(node: Node, top: Frame | undefined): { leaf: Node; top: Frame | undefined } {
  for (; isStep(node); node = node.upstream)
    top = { kind: node.kind, payload: node.payload, call: node.call, below: top };
  return { leaf: node, top };
}

/** The steps that an item still takes if it comes after a cancel, first to last. `undefined` if there can be no such item. */
export function stepsForLateItem(top: Frame | undefined): StepOnly[] | undefined {
  const steps: StepOnly[] = [];
  for (let frame = top; frame !== undefined; frame = frame.below) {
    const reaction = reactionOf(frame);
    if (reaction?.blocksLateItem) return undefined;
    if (reaction?.onCancel === undefined) steps.push(frame);
  }
  return steps;
}

export function followedBy(leaf: Node, steps: readonly StepOnly[]): Node {
  return steps.reduce<Node>((node, { kind, payload, call }) => new UniNode(kind, node, payload, call), leaf);
}

/** A Uni that has the clean-ups of `node`, also those above a timeout, a retry or a guard, and starts none of its work. */
export function cleanUpsOnly(node: Node | undefined): Node {
  const steps: StepOnly[] = [];
  while (node !== undefined) {
    if (reactionOf(node)?.onCancel) steps.push(node);
    node = node.kind === 'source' ? (node.payload as UniSource<unknown>).upstream : node.upstream;
  }
  return followedBy(NEVER, steps.reverse());
}
