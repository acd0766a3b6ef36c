import { advice, isIterable, isThenable } from '@mutiny-ts/core/base';
import { argumentToSource } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import { argumentToNode } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';

// The methods that combine take their members one by one, or as one iterable, which is read at once.

export function isOneIterable(args: readonly unknown[]): args is [Iterable<unknown>] {
  return args.length === 1 && !isThenable(args[0]) && isIterable(args[0]);
}

export function uniMembers<T>(args: readonly unknown[], call: string): UniNode<T>[] {
  const members = isOneIterable(args) ? [...args[0]] : args;
  return members.map((member) => argumentToNode<T>(member, call, 'each member'));
}

export function streamMembers<T>(args: readonly unknown[], call: string): Source<T>[] {
  const members = isOneIterable(args) ? [...args[0]] : args;
  return members.map((member) => argumentToSource<T>(member, call, 'each member'));
}

export function requireSome<T>(members: T[], call: string): T[] {
  if (members.length > 0) return members;
  throw new RangeError(advice(members, 'one or more, or there is no first', call));
}
