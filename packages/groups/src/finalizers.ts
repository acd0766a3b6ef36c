import { cleanUpName, requireFunction } from '@mutiny-ts/core/base';

type UserFinalizer = (...args: unknown[]) => unknown;

/** The arguments of `withFinalizer`, checked. If there was only one, it is `onSuccess`, and the others are missing. */
export interface GivenFinalizers {
  readonly name: string;
  readonly onSuccess: UserFinalizer;
  readonly onFailure?: UserFinalizer;
  readonly onCancellation?: UserFinalizer;
}

/** `first` is the name of the first of three parameters, which differs between a Uni and a Multi. */
export function readFinalizers(args: readonly unknown[], first: string): GivenFinalizers {
  const [onSuccess, onFailure, onCancellation] = args as UserFinalizer[];
  if (args.length < 2) {
    const call = 'withFinalizer(finalizer)';
    return { name: cleanUpName(call, requireFunction(onSuccess, call)), onSuccess };
  }
  const call = `withFinalizer(${first}, onFailure, onCancellation)`;
  return {
    name: `in ${call}`,
    onSuccess: requireFunction(onSuccess, call),
    onFailure: requireFunction(onFailure, call, 'onFailure'),
    onCancellation: requireFunction(onCancellation, call, 'onCancellation'),
  };
}
