import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Infrastructure } from 'mutiny-ts';
import { manualBlocks, PAGES, read, tsDocBlocks, TUTORIAL } from './code-blocks.js';
import { compile, run } from './compile.js';

const blocks = [...manualBlocks(), ...tsDocBlocks()];
const programs = blocks.filter(({ name }) => !name.startsWith(TUTORIAL));
const compiled = compile(Object.fromEntries(programs.map(({ name, code }) => [name, code])));

// Some blocks read and write files.
const home = process.cwd();
const folder = mkdtempSync(join(tmpdir(), 'mutiny-ts-docs-'));
beforeAll(() => {
  process.chdir(folder);
  writeFileSync('package.json', '{}');
  writeFileSync('app.log', 'INFO started\nERROR disk full\n');
});
afterAll(() => {
  process.chdir(home);
  rmSync(folder, { recursive: true });
});
afterEach(() => Infrastructure.reset());

it.each(PAGES)('finds every block of code in %s', (page) => {
  const languages = [...read(page).matchAll(/^ *```(.*)\n[^]*?```/gm)].map(([, language]) => language);
  const found = blocks.filter(({ name }) => name.startsWith(`${page}:`));
  expect(languages.filter((language) => !['sh', 'text'].includes(language))).toEqual(found.map(() => 'ts'));
});

it.each(programs)('compiles $name', ({ name }) => expect(compiled.errorsIn(name)).toEqual([]), 60_000);

it.each(programs.filter(({ runs }) => runs))(
  'runs $name',
  ({ code, output }) => expect(run(code)).resolves.toEqual(output ?? expect.any(String)),
  30_000,
);
