// Makes dist from the output of the workspaces, with relative imports between them. The root package then holds all of its
// code, so it installs from a git URL as well as from a tarball.
//
//   dist/src  the sources, which all maps lead to
//   dist/cjs  what Node loads, and the declarations
//   dist/esm  what bundlers read
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { linkCommonJs } from './link-commonjs.mjs';
import { shortenNames } from './shorten-names.mjs';

const COPIES = [
  { from: 'src', to: 'dist/src', shipped: /\.ts$/ },
  { from: 'dist/types', to: 'dist/cjs', shipped: /\.d\.ts$/, hasMaps: true },
  { from: 'dist/esm', to: 'dist/esm', shipped: /\.js$/, hasMaps: true },
];
const WORKSPACE_IMPORT = /(?<=(?:from |import |import\(|require\()['"])@mutiny-ts\/([^/'"]+)(?:\/([^'"]+))?/g;

const DISPOSABLE_LIB = '/// <reference lib="esnext.disposable" />\n';

const pathFrom = (file, target) => relative(dirname(file), target).replaceAll(sep, '/');

function withRelativeImports(text, file, root) {
  return text.replace(WORKSPACE_IMPORT, (_specifier, workspace, folder = '') =>
    pathFrom(file, join(root, workspace, folder, 'index.js')),
  );
}

/** No ES20xx library up to our target declares `Symbol.dispose`, and users should not have to add the one that does. */
function needsDisposableLib(text, file) {
  return file.endsWith('.d.ts') && /Symbol\.(dispose|asyncDispose)|Disposable\b/.test(text);
}

/**
 * `tsc` spells out the default in `Buffer<ArrayBufferLike>`, but before TypeScript 5.7 those types take no argument. Spaces take its
 * place, so that the map still fits.
 */
function withoutBufferArguments(text) {
  return text.replace(/(?<=\b(?:Buffer|Uint8Array))<ArrayBufferLike>/g, (argument) => ' '.repeat(argument.length));
}

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

function copy(workspace, { from, to, shipped, hasMaps }) {
  const folder = join('packages', workspace, from);
  for (const path of readdirSync(folder, { recursive: true }).filter((path) => shipped.test(path))) {
    const file = join(to, workspace, path);
    const text = withRelativeImports(readFileSync(join(folder, path), 'utf8'), file, to);
    const header = needsDisposableLib(text, file) ? DISPOSABLE_LIB : '';
    write(file, header + (file.endsWith('.d.ts') ? withoutBufferArguments(text) : text));
    if (!hasMaps) continue;

    const map = JSON.parse(readFileSync(join(folder, `${path}.map`), 'utf8'));
    map.sources = [pathFrom(file, join('dist/src', workspace, path.replace(shipped, '.ts')))];
    // In a map, a semicolon ends a line.
    if (header) map.mappings = `;${map.mappings}`;
    write(`${file}.map`, JSON.stringify(map));
  }
}

const workspaces = readdirSync('packages', { withFileTypes: true }).filter((entry) => entry.isDirectory());
const entries = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter((entry) => entry.module);

rmSync('dist', { recursive: true, force: true });
for (const { name } of workspaces) for (const what of COPIES) copy(name, what);
// Bundlers read sideEffects from the nearest package.json, so the root's does not count here.
write('dist/cjs/package.json', `${JSON.stringify({ type: 'commonjs', sideEffects: false })}\n`);
write('dist/esm/package.json', `${JSON.stringify({ type: 'module', sideEffects: false })}\n`);
// In this order, so that the CommonJS, and with it Node's stacks, keep the real names.
await linkCommonJs(entries);
await shortenNames(entries);
