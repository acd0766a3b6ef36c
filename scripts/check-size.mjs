// Fails if the browser bundle of the main entry, minified and gzipped, passes its budget, or holds a package that it
// does not use. It needs a build.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const OTHER_ENTRIES = ['bus', 'http', 'math', 'node', 'otel', 'redis', 'testing'];
const BUDGETS = [
  { name: 'everything', code: "export * from 'mutiny-ts';", bytes: 61_000, without: OTHER_ENTRIES },
  {
    name: 'Uni and Multi',
    code: "export { Multi, Uni } from 'mutiny-ts';",
    bytes: 49_000,
    without: [...OTHER_ENTRIES, 'guards', 'publishers', 'text'],
  },
];

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

for (const { name, code, bytes, without } of BUDGETS) {
  const stdin = { contents: code, resolveDir: process.cwd() };
  // With no tsconfig, the name leads to the built package, and not to the sources.
  const { outputFiles, metafile } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
    tsconfigRaw: {},
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  console.log(`${name}: ${size} bytes, of a budget of ${bytes}`);
  if (size > bytes)
    fail('That is too large. Cut it, or raise the budget here and the figure in docs/reference/performance.md.');

  const [{ inputs }] = Object.values(metafile.outputs);
  for (const [file, { bytesInOutput }] of Object.entries(inputs)) {
    const isStray = bytesInOutput > 0 && without.some((workspace) => file.startsWith(`dist/esm/${workspace}/`));
    if (isStray) fail(`It must not hold ${file}. Find the import that leads there.`);
  }
}
