import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { read, ROOT, TUTORIAL } from './code-blocks.js';

// Follows the tutorial as its reader does: saves each block under the name in its first line, and runs each command.
const page = read(TUTORIAL);
const files = [...page.matchAll(/```ts\n(\/\/ (\S+\.ts)\n[^]*?)```/g)].map(([, code, name]) => ({ name, code }));
const commands = [...page.matchAll(/```sh\n([^`]*)\n```\n\n```text\n([^`]*)```/g)].map(([, command, output]) => ({
  command,
  output,
}));

const folder = mkdtempSync(join(tmpdir(), 'mutiny-ts-tutorial-'));
const tsx = (name: string) => ['--import', 'tsx', join(folder, name)];
const run = (name: string) => spawnSync(process.execPath, tsx(name), { cwd: ROOT, encoding: 'utf8', timeout: 50_000 });

jest.setTimeout(60_000);
beforeAll(() => {
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  for (const { name, code } of files) writeFileSync(join(folder, name), code);
});
afterAll(() => rmSync(folder, { recursive: true }));

it('names the file of every block', () => expect(files).toHaveLength(page.match(/```ts/g)!.length));

it('compiles', () => {
  const configPath = join(ROOT, 'tsconfig.json');
  const { config } = ts.readConfigFile(configPath, ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT, undefined, configPath);
  const paths = files.map(({ name }) => join(folder, name));
  const program = ts.createProgram(paths, { ...options, types: ['node'], importHelpers: false });
  const errors = paths.flatMap((path) => program.getSemanticDiagnostics(program.getSourceFile(path)));
  expect(errors.map((error) => ts.formatDiagnostic(error, ts.createCompilerHost(options)))).toEqual([]);
});

it.each(files.filter(({ name }) => name.startsWith('try-')))('shows what $name prints', ({ name }) => {
  const { output } = commands.find(({ command }) => command === `npx tsx ${name}`)!;
  expect(run(name)).toMatchObject({ status: 0, stdout: output, stderr: '' });
});

it('ends with a test that passes', () => {
  expect(run('order.test.ts')).toMatchObject({ status: 0, stdout: expect.stringContaining('pass 1') });
});

it('answers each curl, and ends its feed and finishes its order at a Ctrl+C', async () => {
  const shop = spawn(process.execPath, tsx('main.ts'), { cwd: ROOT, env: { ...process.env, PORT: '0' } });
  const closed = once(shop, 'close');
  let log = '';
  shop.stdout.on('data', (chunk) => (log += chunk));
  try {
    await once(shop.stdout, 'data');
    const origin = `http://127.0.0.1:${log.match(/port (\d+)/)![1]}`;
    const curl = (line: string) =>
      fetch(origin + line.split(':3000')[1], { method: line.includes('-X POST') ? 'POST' : 'GET' });
    const [requests, feed] = commands.filter(({ command }) => command.startsWith('curl'));

    let answers = '';
    for (const line of requests.command.split('\n')) answers += await (await curl(line)).text();
    expect(answers).toBe(requests.output);

    const events = (await curl(feed.command)).body!.pipeThrough(new TextDecoderStream()).getReader();
    let received = '';
    while (received.length < feed.output.length) received += (await events.read()).value;
    expect(received.slice(0, feed.output.length)).toBe(feed.output);

    const begun = once(shop.stdout, 'data');
    const lastOrder = curl('curl -X POST :3000/orders/black');
    await begun;
    shop.kill('SIGINT');
    while (!(await events.read()).done);
    expect(await (await lastOrder).json()).toEqual({ ordered: 'black' });
    expect(await closed).toEqual([0, null]);
    expect(log).toMatch(/db: COMMIT\ndb: released\ndb: closed\nStopped\n$/);
  } finally {
    shop.kill('SIGKILL');
  }
});
