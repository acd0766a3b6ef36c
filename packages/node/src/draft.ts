import { randomUUID } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import type { Stats } from 'node:fs';
import { tmpdir } from 'node:os';
import { inFolder } from './file-path.js';
import type { Place } from './file-path.js';
import { flush, flushFolder, hasCode } from './flush.js';

/** A folder takes no new file, though the one in it may be writable. `/proc` says so with `ENOENT`. */
const FOLDER_IS_CLOSED = ['EACCES', 'EPERM', 'EROFS', 'ENOENT'];

/** A name cannot be given to another file, as when a file is mounted on it. */
const NAME_IS_FIXED = ['EBUSY', 'EXDEV', 'EPERM', 'EACCES'];

const PRIVATE = 0o600;

/**
 * The temporary file that holds a file's new content until it is whole. It is then renamed over the file. Where that is
 * refused, or would change the owner or part the file from its hard links, it is copied into the file.
 */
export class Draft {
  readonly path: Buffer;
  /** For the writer, which closes it. */
  readonly fd: number;
  /** For the copy. It is opened early, since the old file's mode may forbid reading. */
  private reader: number | undefined = undefined;
  private readonly canRename: boolean;

  constructor(
    private readonly place: Place,
    old: Stats | undefined,
  ) {
    const name = `.${randomUUID()}.tmp`;
    let isBeside = true;
    this.path = inFolder(place.folder, name);
    try {
      this.fd = openSync(this.path, 'wx', old && PRIVATE);
    } catch (error) {
      if (!hasCode(error, ['ENAMETOOLONG', ...(old ? FOLDER_IS_CLOSED : [])])) throw this.aboutTheFile(error);
      isBeside = false;
      this.path = inFolder(Buffer.from(tmpdir()), name);
      this.fd = openSync(this.path, 'wx', PRIVATE);
    }
    try {
      if (old || !isBeside) this.reader = openSync(this.path, 'r');
    } catch (error) {
      closeSync(this.fd);
      this.unlink();
      throw error;
    }
    this.canRename = isBeside && (!old || (old.nlink <= 1 && this.takeOwnerAndMode(old)));
  }

  /** Synchronous, so that a cancel finds either the old content or a result that has been given. */
  commit(): void {
    if (!this.canRename || !this.rename()) this.copy(this.reader!);
    flushFolder(this.place.folder);
  }

  unlink(): void {
    rmSync(this.path, { force: true });
  }

  close(): void {
    if (this.reader !== undefined) closeSync(this.reader);
    this.unlink();
  }

  /** The mode comes last, since a change of owner clears the set-user-ID bit. */
  private takeOwnerAndMode({ uid, gid, mode }: Stats): boolean {
    try {
      const own = fstatSync(this.fd);
      if (own.uid !== uid || own.gid !== gid) fchownSync(this.fd, uid, gid);
      fchmodSync(this.fd, mode);
      return true;
    } catch {
      return false;
    }
  }

  private rename(): boolean {
    try {
      renameSync(this.path, this.place.file);
      return true;
    } catch (error) {
      if (this.reader !== undefined && hasCode(error, NAME_IS_FIXED)) return false;
      throw error;
    }
  }

  private copy(reader: number): void {
    const buffer = Buffer.allocUnsafe(2 ** 20);
    const fd = openSync(this.place.file, 'w');
    try {
      for (let length; (length = readSync(reader, buffer)) > 0;) writeFileSync(fd, buffer.subarray(0, length));
      flush(fd);
    } finally {
      closeSync(fd);
    }
  }

  /** The user has never heard of the draft, so the error names their file, as that of `writeFile` would. */
  private aboutTheFile(thrown: unknown): Error {
    const error = thrown as NodeJS.ErrnoException;
    const path = String(this.place.file);
    return Object.assign(error, { path, message: error.message.replace(String(this.path), () => path) });
  }
}
