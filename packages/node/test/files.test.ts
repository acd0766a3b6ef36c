import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { IoMulti } from 'mutiny-ts/node';
import { AssertSubscriber } from 'mutiny-ts/testing';
import { boom, closed, failureOf, list, manual, of, text, turn, until } from './support.js';

let folder: string;
let path: string;
const read = (file = path) => fs.readFileSync(file, 'utf8');

/** Only Linux lists what is open. */
function hasOpenFile(): boolean {
  const table = '/proc/self/fd';
  return (
    fs.existsSync(table) &&
    fs.readdirSync(table).some((fd) => {
      try {
        return fs.readlinkSync(join(table, fd)).startsWith(folder);
      } catch {
        return false;
      }
    })
  );
}

beforeEach(() => {
  folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'io-multi-')));
  path = join(folder, 'data');
  fs.writeFileSync(path, 'old text');
});

afterEach(async () => {
  await until(() => !hasOpenFile());
  expect(fs.readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  fs.rmSync(folder, { recursive: true });
});

describe('IoMulti.fromFile', () => {
  it('reads a range in chunks, anew for each subscription', async () => {
    const chunks = IoMulti.fromFile(pathToFileURL(path), { chunkSize: 2, start: 1, end: 5 }).map(String);
    for (const result of await Promise.all([list(chunks), list(chunks)])) expect(result).toEqual(['ld', ' t', 'e']);
  });

  it('waits for demand, and closes the file on a cancel', async () => {
    const subscriber = AssertSubscriber.create(1);
    IoMulti.fromFile(path, { chunkSize: 2 }).map(String).subscribe(subscriber);
    await subscriber.awaitItems(1);
    await text(IoMulti.fromFile(path));
    subscriber.assertItems('ol').cancel();
  });

  it('fails for a missing file and for a folder', async () => {
    expect(await failureOf(list(IoMulti.fromFile(`${path}2`)))).toMatchObject({ code: 'ENOENT' });
    expect(await failureOf(list(IoMulti.fromFile(folder)))).toMatchObject({ code: 'EISDIR' });
  });
});

describe('IoMulti.toFile', () => {
  it('replaces the file that it reads from, and keeps its mode', async () => {
    fs.chmodSync(path, 0o662);
    await IoMulti.toFile(
      IoMulti.fromFile(path, { chunkSize: 2 }).map((chunk) => String(chunk).toUpperCase()),
      path,
    );
    expect([read(), fs.statSync(path).mode & 0o777, hasOpenFile()]).toEqual(['OLD TEXT', 0o662, false]);
  });

  it('leaves the old file and no other after a failure', async () => {
    const source = manual<string>();
    const failure = failureOf(IoMulti.toFile(source.multi, path));
    source.emitter.emit('new').fail(boom);
    expect([await failure, read(), fs.readdirSync(folder)]).toEqual([boom, 'old text', ['data']]);
  });

  it.each(['writing', 'flushing'])('leaves the old file and no other after a cancel while %s', async (stage) => {
    const source = manual<string>();
    const running = IoMulti.toFile(source.multi, path)
      .subscribe()
      .with(() => {});
    source.emitter.emit('new');
    if (stage === 'flushing') source.emitter.complete();
    running.cancel();
    expect(fs.readdirSync(folder)).toEqual(['data']);
    await until(() => !hasOpenFile());
    expect(read()).toBe('old text');
  });

  it.each(['data', 'absent'])('writes through a link to %s, which stays a link', async (name) => {
    const link = join(folder, 'link');
    fs.symlinkSync(name, link);
    await IoMulti.toFile(of('é'), link);
    expect([fs.readlinkSync(link), read(join(folder, name))]).toEqual([name, 'é']);
  });

  it('takes .. after a linked folder as the system does', async () => {
    fs.mkdirSync(join(folder, 'a/b'), { recursive: true });
    fs.symlinkSync('a/b', join(folder, 'link'));
    await IoMulti.toFile(of('new'), `${folder}/link/../data`);
    expect([read(), read(join(folder, 'a/data'))]).toEqual(['old text', 'new']);
  });

  it.each([false, true])('fails for a missing folder and for a folder, with append: %s', async (append) => {
    const write = (target: string) => failureOf(IoMulti.toFile(of('a'), target, { append }));
    expect(await write(join(folder, 'no/data'))).toMatchObject({ code: 'ENOENT' });
    expect(await write(folder)).toMatchObject({ code: 'EISDIR' });
    await write(join(folder, 'no/'));
    expect(fs.readdirSync(folder)).toEqual(['data']);
  });

  it('appends for each subscription', async () => {
    const append = IoMulti.toFile(of('!'), path, { append: true });
    await append;
    await append;
    expect(read()).toBe('old text!!');
  });
});

it.each([true, false])('has closed the file when a cancelled toFile has stopped, with append %s', async (append) => {
  const source = manual<Buffer>();
  const run = IoMulti.toFile(source.multi, path, { append })
    .subscribe()
    .with(() => {});
  source.emitter.emit(Buffer.alloc(4_000_000));
  run.cancel();
  expect(fs.readdirSync(folder)).toEqual(['data']);
  await run.stopped;
  expect(hasOpenFile()).toBe(false);
});

it("has run the source's clean-ups when a readable closes, or a failed write gives its result", async () => {
  let released = 0;
  const source = of<unknown>('a', 7, 'c')
    .onCancellation()
    .call(async () => (await turn(), released++));
  const readable = IoMulti.toReadable(source, { highWaterMark: 1 });
  await closed(readable.once('data', () => readable.destroy()));
  expect(released).toBe(1);
  await failureOf(IoMulti.toFile(source as any, path));
  expect(released).toBe(2);
});
