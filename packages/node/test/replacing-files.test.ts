import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Multi } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';
import { boom, failureOf, of } from './support.js';

const NOBODY = 65_534;
const asRoot = process.geteuid?.() === 0 ? it : it.skip;
const onLinux = process.platform === 'linux' ? it : it.skip;

let folder: string;
let path: string;
const read = (file: fs.PathLike = path) => fs.readFileSync(file, 'utf8');
const write = (file: fs.PathLike = path) => IoMulti.toFile(of('new'), file);
const systemError = (code: string) => () => {
  throw Object.assign(new Error(code), { code });
};

async function asNobody<T>(work: () => PromiseLike<T>): Promise<T> {
  process.seteuid!(NOBODY);
  try {
    return await work();
  } finally {
    process.seteuid!(0);
  }
}

beforeEach(() => {
  folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'io-multi-')));
  path = join(folder, 'data');
  fs.writeFileSync(path, 'old text');
});

afterEach(() => {
  jest.restoreAllMocks();
  expect(fs.readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  fs.rmSync(folder, { recursive: true });
});

describe('IoMulti.toFile', () => {
  asRoot('keeps the owner, the group and the mode, and still replaces in one step', async () => {
    fs.chownSync(path, NOBODY, NOBODY);
    fs.chmodSync(path, 0o4750);
    const { ino, mode } = fs.statSync(path);
    await write();
    expect(fs.statSync(path)).toMatchObject({ uid: NOBODY, gid: NOBODY, mode });
    expect(fs.statSync(path).ino).not.toBe(ino);
  });

  asRoot('refuses a read-only file', async () => {
    fs.chmodSync(path, 0o444);
    for (const each of [folder, path]) fs.chownSync(each, NOBODY, NOBODY);
    expect([await asNobody(() => failureOf(write())), read()]).toMatchObject([{ code: 'EACCES', path }, 'old text']);
  });

  asRoot.each([
    ["another user's file", 0o777],
    ['a file in a read-only folder', 0o755],
    ['a file in a folder that cannot be listed', 0o733],
  ])('writes into %s, once the content is whole', async (_, mode) => {
    fs.chmodSync(folder, mode);
    fs.chmodSync(path, 0o666);
    expect(await asNobody(() => failureOf(IoMulti.toFile(Multi.createFrom().failure(boom), path)))).toBe(boom);
    await asNobody(() => IoMulti.toFile(IoMulti.fromFile(path, { end: 2 }), path));
    expect([read(), fs.statSync(path).uid]).toEqual(['old', 0]);
  });

  it('writes to every hard link', async () => {
    fs.linkSync(path, `${path}2`);
    const content = 'x'.repeat(2_500_000);
    await IoMulti.toFile([content], path);
    expect(read(`${path}2`) === content).toBe(true);
  });

  it.each(['EBUSY', 'EXDEV'])('writes into a mounted file, whose rename gives %s', async (code) => {
    const rename = jest.spyOn(fs, 'renameSync').mockImplementation(systemError(code));
    await write();
    expect([read(), rename.mock.calls.length]).toEqual(['new', 1]);
  });

  it('leaves the old file when the rename meets a real fault', async () => {
    jest.spyOn(fs, 'renameSync').mockImplementation(systemError('EIO'));
    expect([await failureOf(write()), read()]).toMatchObject([{ code: 'EIO' }, 'old text']);
  });

  onLinux('flushes the folder after the rename', async () => {
    const flushed: unknown[] = [];
    jest.spyOn(fs, 'fsyncSync').mockImplementation((fd) => void flushed.push([fs.fstatSync(fd).ino, read()]));
    await write();
    expect(flushed).toEqual([[fs.statSync(folder).ino, 'new']]);
  });

  onLinux.each(['/dev/fd', '/proc/self/fd'])('writes through a link into %s, as /dev/stdout is', async (table) => {
    const fd = fs.openSync(path, 'a');
    fs.symlinkSync(`${table}/${fd}`, join(folder, 'stdout'));
    await write(join(folder, 'stdout'));
    fs.writeSync(fd, '!');
    fs.closeSync(fd);
    expect(read()).toBe('new!');
  });

  onLinux.each([false, true])('keeps the bytes of a name that is not UTF-8, with append: %s', async (append) => {
    const odd = Buffer.concat([Buffer.from(path), Buffer.of(0xff)]);
    await IoMulti.toFile(of('new'), odd, { append });
    expect(read(odd)).toBe('new');
  });

  onLinux('takes the longest name and the longest path', async () => {
    let deep = folder;
    while (deep.length < 4080) deep = join(deep, 'd'.repeat(Math.min(200, 4080 - deep.length)));
    fs.mkdirSync(deep, { recursive: true });
    for (const file of [join(folder, 'n'.repeat(255)), join(deep, 'file')]) {
      await write(file);
      expect(read(file)).toBe('new');
    }
  });

  it.each(['no/data', 'no/', 'data/x', 'n'.repeat(256)])('fails as writeFile does (%#)', async (name) => {
    const { code, path: named } = await failureOf(fs.promises.writeFile(join(folder, name), ''));
    expect(await failureOf(write(join(folder, name)))).toMatchObject({ code, path: named });
  });
});
