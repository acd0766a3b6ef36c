const told = new Set<string>();

export function warn(text: string): void {
  console.warn(`mutiny-ts: ${text}`);
}

/** For a likely mistake that no type error shows. It does not throw, since a program may do the same on purpose. */
export function warnOnce(text: string): undefined {
  if (told.has(text)) return;
  told.add(text);
  warn(text);
}
