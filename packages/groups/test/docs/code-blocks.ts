import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../../../..');

export interface Block {
  readonly name: string;
  readonly code: string;
  readonly runs: boolean;
  readonly output?: string;
}

export const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

const filesIn = (folder: string, pattern: RegExp) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((path) => pattern.test(path))
    .map((path) => join(folder, path));
const lineOf = (text: string, index: number) => text.slice(0, index).split('\n').length;

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'benchmarks/README.md',
  'examples/README.md',
  'docs/README.md',
  ...filesIn('docs', /^(start|guides|reference|coming-from)\/.+\.md$/),
];

/** Its blocks are files that import each other, so it has a test of its own. */
export const TUTORIAL = 'docs/start/tutorial.md';

/** A block with no imports has those of the page's first. A `text` block right after one is its output. */
export function manualBlocks(): Block[] {
  return PAGES.flatMap((path) => {
    const page = read(path);
    const blocks = [...page.matchAll(/(<!-- compile only -->\n\n)?```ts\n([^]*?)```(?:\n\n```text\n([^]*?)\n```)?/g)];
    const imports = blocks[0]?.[2].match(/^import .*$/gm)?.join('\n') ?? '';
    return blocks.map(({ 1: compileOnly, 2: code, 3: output, index }) => ({
      name: `${path}:${lineOf(page, index)}`,
      code: /^import /m.test(code) ? code : `${imports}\n${code}`,
      runs: compileOnly === undefined,
      output,
    }));
  });
}

const MODULES = [
  ...['', '/testing', '/node', '/http', '/bus', '/bus/nats', '/redis'].map((entry) => `mutiny-ts${entry}`),
  './example-names.js',
];

/** Makes a program of a fragment: it imports each name that it mentions, in a scope that its own names may shadow. */
export function withImports(fragment: string): string {
  const imports = MODULES.map((module) => {
    const used = Object.keys(jest.requireActual(module)).filter((name) => fragment.includes(name));
    return `import { ${used} } from '${module}';`;
  });
  return `${imports.join(' ')} import type { Page } from './example-names.js'; {\n${fragment}\n}`;
}

export function tsDocBlocks(): Block[] {
  return readdirSync(join(ROOT, 'packages')).flatMap((name) =>
    filesIn(`packages/${name}/src`, /\.ts$/).flatMap((path) => {
      const source = read(path);
      return [...source.matchAll(/@example\n([^]*?)\*\//g)].map(({ 1: example, index }) => ({
        name: `${path}:${lineOf(source, index)}`,
        code: withImports(example.replace(/^ *\* ?/gm, '')),
        runs: !example.includes('natsTransport('),
      }));
    }),
  );
}
