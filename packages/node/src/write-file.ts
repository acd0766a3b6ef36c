import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  createWriteStream,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import type { PathLike } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { advice, cleanUp } from '@mutiny-ts/core/base';
import { Uni } from '@mutiny-ts/groups';
import type { Multi } from '@mutiny-ts/groups';
import { writeStream } from './write-stream.js';

export function toPath(path: PathLike, call: string): string {
  if (path instanceof URL) return fileURLToPath(path);
  if ((typeof path === 'string' || Buffer.isBuffer(path)) && path.length > 0) return path.toString();
  throw new TypeError(advice(path, 'a path or a file URL', call, 'path'));
}

export function appendToFile(items: Multi<unknown>, path: string): Uni<void> {
  return Uni.createFrom().deferred(() => {
    const isOnDisk = statSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
    return writeStream(items, createWriteStream(path, { flags: 'a', flush: isOnDisk }), true);
  });
}

/**
 * Writes to a temporary file beside the target, and renames it. The few steps that only touch names are synchronous, so
 * that a cancel can never come between them: when it returns, there is either the old file or the new one, and no other.
 */
export function replaceFile(items: Multi<unknown>, path: string): Uni<void> {
  return Uni.createFrom().deferred(({ signal }) => {
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe must be written to, not replaced. For a directory, this gives the right error.
    if (old && !old.isFile()) return writeStream(items, createWriteStream(path), true);

    const target = followLinks(path);
    const temporary = join(dirname(target), `.${randomUUID()}.tmp`);
    const fd = openSync(temporary, 'wx', old?.mode);
    const file = createWriteStream(temporary, { fd, flush: true });
    const remove = (): void => rmSync(temporary, { force: true });
    // Clean-ups wait until the file is closed, but its name goes at once, in case the process exits first.
    signal.addEventListener('abort', () => void cleanUp(remove));
    return writeStream(items, file, true)
      .invoke(() => {
        // Opening took the umask off the mode.
        if (old) chmodSync(temporary, old.mode);
        renameSync(temporary, target);
      })
      .eventually(remove);
  });
}

/**
 * So that a link stays a link, even one whose file does not exist yet. The system resolves the folder, since `..` after
 * a link does not lead where the text suggests.
 */
function followLinks(path: string): string {
  const folder = realpathSync.native(path.endsWith(sep) ? path : dirname(path));
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return join(folder, basename(path));
  const target = readlinkSync(path);
  return followLinks(isAbsolute(target) ? target : folder + sep + target);
}
