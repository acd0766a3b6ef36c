// Fails if the browser bundle of the main entry, minified and gzipped, passes its budget. It needs a build.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const BUDGETS = [
  { name: 'everything', code: "export * from 'mutiny-ts';", bytes: 63_500 },
  { name: 'Uni and Multi', code: "export { Multi, Uni } from 'mutiny-ts';", bytes: 50_500 },
];

for (const { name, code, bytes } of BUDGETS) {
  const stdin = { contents: code, resolveDir: process.cwd() };
  // With no tsconfig, the name leads to the built package, and not to the sources.
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    tsconfigRaw: {},
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  console.log(`${name}: ${size} bytes, of a budget of ${bytes}`);
  if (size <= bytes) continue;
  console.error('That is too large. Cut it, or raise the budget here and the figure in docs/performance.md.');
  process.exitCode = 1;
}
