import { warnOnce } from '@mutiny-ts/core/base';

/** The `then` of a group that is easily taken for a Uni. It stays no thenable, so an `async` function may return it. */
export function warnUnfinished(group: string, ending: string): undefined {
  return warnOnce(`${group} was awaited, but it is not finished, so nothing ran. End it, as with .${ending}`);
}
