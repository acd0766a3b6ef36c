import { closeSync, fsyncSync, openSync } from 'node:fs';

/** What a system says when it cannot flush such a thing, or open a folder. A real fault, such as `EIO`, is not here. */
const CANNOT_FLUSH = ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EBADF', 'EISDIR', 'EPERM', 'EACCES'];

export function hasCode(error: unknown, codes: readonly string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

export function flush(fd: number): void {
  try {
    fsyncSync(fd);
  } catch (error) {
    if (!hasCode(error, CANNOT_FLUSH)) throw error;
  }
}

/** A file's name is data of its folder: until that is flushed, a power cut can undo a rename. */
export function flushFolder(folder: Buffer): void {
  let fd: number;
  try {
    fd = openSync(folder, 'r');
  } catch (error) {
    if (hasCode(error, CANNOT_FLUSH)) return;
    throw error;
  }
  try {
    flush(fd);
  } finally {
    closeSync(fd);
  }
}
