import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import type { PathLike } from 'node:fs';
import { basename, dirname, isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { advice } from '@mutiny-ts/core/base';

/** Where a file has its name. Both are bytes, since a name need not be UTF-8. */
export interface Place {
  readonly folder: Buffer;
  readonly file: Buffer;
}

/** One character for each byte, which lets `node:path` work on any name. */
const BYTES = 'latin1';

/** The entries of these folders stand for open descriptors. `/dev/stdout` is a link to one. */
const DESCRIPTORS = /^\/(dev|proc\/.+)\/fd$/;

/** The longest path that both Linux and macOS take. */
const LONGEST_PATH = 1023;

export function toPath(path: PathLike, call: string): Buffer {
  if (path instanceof URL) return Buffer.from(fileURLToPath(path));
  if ((typeof path === 'string' || Buffer.isBuffer(path)) && path.length > 0) return Buffer.from(path);
  throw new TypeError(advice(path, 'a path or a file URL', call, 'path'));
}

export function inFolder(folder: Buffer, name: string): Buffer {
  const start = folder.toString(BYTES);
  return Buffer.from(start.endsWith(sep) ? start + name : start + sep + name, BYTES);
}

/**
 * Follows links, so that a link stays a link, even one whose file does not exist yet. Gives `undefined` for a path that
 * leads to no name that a file could take: that of a descriptor, or one that ends as a folder's does.
 */
export function findPlace(path: Buffer): Place | undefined {
  const text = path.toString(BYTES);
  if (text.endsWith(sep) || text.endsWith('/')) return undefined;
  const name = basename(text);
  const folder = resolveFolder(Buffer.from(dirname(text), BYTES), name);
  if (DESCRIPTORS.test(folder.toString(BYTES))) return undefined;
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return { folder, file: inFolder(folder, name) };
  const target = readlinkSync(path, BYTES);
  return findPlace(isAbsolute(target) ? Buffer.from(target, BYTES) : inFolder(folder, target));
}

/**
 * An absolute path outlasts a `chdir`. The system resolves it, since `..` after a link does not lead where the text
 * suggests. The given path may work where the absolute one does not: below a closed folder, or a very deep one.
 */
function resolveFolder(folder: Buffer, name: string): Buffer {
  try {
    const absolute = realpathSync.native(folder, 'buffer');
    return absolute.length + name.length < LONGEST_PATH ? absolute : folder;
  } catch {
    return folder;
  }
}
