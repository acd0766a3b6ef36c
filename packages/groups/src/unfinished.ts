const told = new Set<string>();

/**
 * The `then` of a group that is easily taken for a Uni. Awaiting one runs nothing, and no type error says so. This warns
 * once and stays no thenable, since an `async` function may return the group on purpose.
 */
export function warnUnfinished(group: string, ending: string): undefined {
  if (told.has(group)) return;
  told.add(group);
  console.warn(`mutiny-ts: ${group} was awaited, but it is not finished, so nothing ran. End it, as with .${ending}`);
}
