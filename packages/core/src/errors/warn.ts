const told = new Set<string>();

/** For a likely mistake that no type error shows. It does not throw, since a program may do the same on purpose. */
export function warnOnce(text: string): undefined {
  if (told.has(text)) return;
  told.add(text);
  console.warn(`mutiny-ts: ${text}`);
}
