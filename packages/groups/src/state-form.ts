import { warnOnce } from '@mutiny-ts/core/base';

/** Mutiny has forms that take a supplier of state, and then a function of that state. Here the second is never called. */
export function warnOfStateForm(second: unknown, type: 'Uni' | 'Multi', method: string): void {
  if (typeof second !== 'function') return;
  warnOnce(
    `${type}.createFrom().${method}(state, function) ignores its second argument. ` +
      'Keep the state in a variable, and pass one function that uses it',
  );
}
