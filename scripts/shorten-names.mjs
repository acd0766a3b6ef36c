// Gives the engine's own members short names in dist/esm. A user's minifier cannot, since it does not know who else reads them.
import { build } from 'esbuild';
import { engineNames } from './engine-names.mjs';

const LETTERS = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'];
const SHORT_NAMES = [...LETTERS, ...LETTERS.map((letter) => `$${letter}`)];

/** Two names that never meet in a class can have the same letter. Classes then look alike, which gzip rewards. */
function chooseShortNames({ names, classes }) {
  const chosen = new Map();
  for (const name of names) {
    const neighbours = classes.filter((members) => members.includes(name)).flat();
    const taken = new Set(neighbours.map((neighbour) => chosen.get(neighbour) ?? neighbour));
    const free = SHORT_NAMES.find((short) => !taken.has(short));
    if (free !== undefined) chosen.set(name, free);
  }
  return Object.fromEntries(chosen);
}

export async function shortenNames(entries) {
  const sources = entries.map((entry) => entry.module.replace('dist/esm', 'dist/src').replace(/\.js$/, '.ts'));
  const shortNames = chooseShortNames(engineNames(sources));
  await build({
    entryPoints: ['dist/esm/**/*.js'],
    outdir: 'dist/esm',
    allowOverwrite: true,
    mangleProps: new RegExp(`^(${Object.keys(shortNames).join('|')})$`),
    mangleCache: shortNames,
    sourcemap: true,
    sourcesContent: false,
    tsconfigRaw: {},
  });
}
