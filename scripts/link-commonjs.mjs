// Links dist/esm into the few files of dist/cjs. The entry points share their code, so that each class exists once.
import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { transform } from 'esbuild';
import { rollup } from 'rollup';

const MAIN = 'dist/esm/groups/index.js';

const readWithMap = {
  name: 'read-with-map',
  load: (file) => ({ code: readFileSync(file, 'utf8'), map: readFileSync(`${file}.map`, 'utf8') }),
};

/**
 * Most of the time to load is V8's scan of the text, so comments, spaces and the names of local variables go. Classes, methods and
 * top-level functions keep their names, for stacks. Lines stay short, since Node prints the one that an uncaught error came from.
 */
const compact = {
  name: 'compact',
  renderChunk: (code) =>
    transform(withClassNames(code), {
      minifyWhitespace: true,
      minifyIdentifiers: true,
      lineLimit: 120,
      sourcemap: true,
    }),
};

/** Where a name is taken, Rollup writes `let Name$1 = class Name`, and to esbuild that second name is a local one. */
function withClassNames(code) {
  const renamed = [...code.matchAll(/^(?:let|const|var) (\S+) = class (?!extends )(\w+)/gm)];
  const repairs = renamed.map(
    ([, variable, name]) => `Object.defineProperty(${variable}, 'name', { value: '${name}' });`,
  );
  return [code, ...repairs].join('\n');
}

function link(input) {
  return rollup({
    input,
    external: /^(node:|@nats-io\/|@opentelemetry\/|tslib$)/,
    plugins: [readWithMap],
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
}

async function modulesThatMainUses() {
  const { output } = await (await link(MAIN)).generate({});
  return new Set(output[0].moduleIds.filter((file) => file !== resolve(MAIN)));
}

export async function linkCommonJs(entries) {
  const usedByMain = await modulesThatMainUses();
  const bundle = await link(
    Object.fromEntries(entries.map((entry) => [relative('dist/cjs', entry.default).slice(0, -3), entry.module])),
  );
  await bundle.write({
    dir: 'dist/cjs',
    format: 'cjs',
    // Each file costs time, so the main entry has one. It is not the entry itself, which `import` scans again to find the exports.
    manualChunks: (file) => (usedByMain.has(file) ? 'main' : undefined),
    onlyExplicitManualChunks: true,
    chunkFileNames: ({ name }) => (name === 'main' ? 'main.js' : 'shared.js'),
    esModule: true,
    // Jest cannot run `import()` without a flag.
    dynamicImportInCjs: false,
    sourcemap: true,
    sourcemapExcludeSources: true,
    plugins: [compact],
  });
}
