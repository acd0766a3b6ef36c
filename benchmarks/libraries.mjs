import { readFileSync } from 'node:fs';

export const OURS = 'mutiny-ts';

// A package can name itself only from inside its own folder, and this folder is a package of its own.
const root = new URL('../package.json', import.meta.url);
const entries = JSON.parse(readFileSync(root, 'utf8')).exports;
const importEntry = (name) => import(new URL(entries[name].default, root));

const loaders = {
  [OURS]: async ({ mainEntryOnly }) =>
    mainEntryOnly
      ? importEntry('.')
      : { ...(await importEntry('.')), ...(await importEntry('./bus')), ...(await importEntry('./node')) },
  rxjs: () => import('rxjs'),
  most: () => import('./most.mjs'),
  effect: async () => ({
    Effect: await import('effect/Effect'),
    Schedule: await import('effect/Schedule'),
    Stream: await import('effect/Stream'),
  }),
  cockatiel: () => import('cockatiel'),
  opossum: async () => ({ CircuitBreaker: (await import('opossum')).default }),
  emittery: async () => ({ Emittery: (await import('emittery')).default }),
  'p-retry': async () => ({
    pRetry: (await import('p-retry')).default,
    pTimeout: (await import('p-timeout')).default,
  }),
  'p-map': async () => ({ pMap: (await import('p-map')).default }),
  'node:stream': () => import('node:stream'),
  'node:readline': () => import('node:readline'),
  split2: async () => ({ split2: (await import('split2')).default }),
  generators: () => import('./generators.mjs'),
};

/** Loads one library and no other. A name with no loader, such as `promises`, is plain JavaScript and gets nothing. */
export async function loadLibrary(name, options = {}) {
  return (await loaders[name]?.(options)) ?? {};
}
