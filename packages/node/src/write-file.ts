import { closeSync, constants, createWriteStream, openSync, statSync } from 'node:fs';
import { cleanUp } from '@mutiny-ts/core/base';
import { Uni } from '@mutiny-ts/groups';
import type { Multi } from '@mutiny-ts/groups';
import { Draft } from './draft.js';
import { findPlace } from './file-path.js';
import { flushFolder } from './flush.js';
import { writeStream } from './write-stream.js';

export function appendToFile(items: Multi<unknown>, path: Buffer): Uni<void> {
  return Uni.createFrom().deferred(() => {
    const old = statSync(path, { throwIfNoEntry: false });
    const created = old ? undefined : findPlace(path);
    const file = createWriteStream(path, { flags: 'a', flush: old?.isFile() ?? true });
    return writeStream(items, file, true).invoke(() => created && flushFolder(created.folder));
  });
}

/**
 * Writes to a draft, and puts that in the file's place. The steps before and after the writing are synchronous, so that a
 * cancel can never come between them: when it returns, there is either the old file or the new one, and no other.
 */
export function replaceFile(items: Multi<unknown>, path: Buffer): Uni<void> {
  return Uni.createFrom().deferred(({ signal }) => {
    const old = statSync(path, { throwIfNoEntry: false });
    const place = old && !old.isFile() ? undefined : findPlace(path);
    // A device, a pipe or a descriptor must be written to, not replaced. For a directory, this gives the right error.
    if (!place) return writeStream(items, createWriteStream(path, { flush: old?.isFile() ?? false }), true);
    // A rename asks only the folder for permission. This asks the file, as `writeFile` does, but does not empty it.
    if (old) closeSync(openSync(path, constants.O_WRONLY | constants.O_CREAT));

    const draft = new Draft(place, old);
    // Clean-ups wait until the file is closed, but its name goes at once, in case the process exits first.
    signal.addEventListener('abort', () => void cleanUp(() => draft.unlink()));
    return writeStream(items, createWriteStream(draft.path, { fd: draft.fd, flush: true }), true)
      .invoke(() => draft.commit())
      .eventually(() => draft.close());
  });
}
