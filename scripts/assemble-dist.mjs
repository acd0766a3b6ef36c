// Copies each workspace's output to dist/<format>/<workspace>, makes the imports between workspaces relative, and links
// the CommonJS. The root package then holds all of its code, so it installs from a git URL as well as from a tarball.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { rollup } from 'rollup';

const FORMATS = [
  { format: 'cjs', from: 'types', type: 'commonjs', shipped: /\.d\.ts$/ },
  { format: 'esm', from: 'esm', type: 'module', shipped: /\.js$/ },
];
const WORKSPACE_IMPORT = /(?<=(?:from |import |import\(|require\()['"])@mutiny-ts\/([^/'"]+)(?:\/([^'"]+))?/g;

function withRelativeImports(text, file, root) {
  return text.replace(WORKSPACE_IMPORT, (_specifier, workspace, folder = '') =>
    relative(dirname(file), join(root, workspace, folder, 'index.js')).replaceAll(sep, '/'),
  );
}

/** No ES20xx library up to our target declares `Symbol.dispose`, and users should not have to add the one that does. */
function withDisposableLib(text, file) {
  const needed = file.endsWith('.d.ts') && /Symbol\.(dispose|asyncDispose)|Disposable\b/.test(text);
  return needed ? `/// <reference lib="esnext.disposable" />\n${text}` : text;
}

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** Node loads a few files much faster than hundreds. The entry points share one, so that each class exists once. */
async function linkCommonJs() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.values(exports).filter((entry) => entry.module);
  const bundle = await rollup({
    input: Object.fromEntries(entries.map((entry) => [relative('dist/cjs', entry.default).slice(0, -3), entry.module])),
    external: /^(node:|@nats-io\/|@opentelemetry\/|tslib$)/,
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  await bundle.write({
    dir: 'dist/cjs',
    format: 'cjs',
    chunkFileNames: 'shared.js',
    esModule: true,
    // Jest cannot run `import()` without a flag.
    dynamicImportInCjs: false,
  });
}

const workspaces = readdirSync('packages', { withFileTypes: true }).filter((entry) => entry.isDirectory());

rmSync('dist', { recursive: true, force: true });
for (const { format, from, type, shipped } of FORMATS) {
  const root = join('dist', format);
  // Bundlers read sideEffects from the nearest package.json, so the root's does not count here.
  write(join(root, 'package.json'), `${JSON.stringify({ type, sideEffects: false })}\n`);
  for (const { name } of workspaces) {
    const output = join('packages', name, 'dist', from);
    for (const path of readdirSync(output, { recursive: true }).filter((path) => shipped.test(path))) {
      const file = join(root, name, path);
      write(file, withDisposableLib(withRelativeImports(readFileSync(join(output, path), 'utf8'), file, root), file));
    }
  }
}
await linkCommonJs();
