import { createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const COUNT = 500_000;

/** About 40 MB of records of varied length, some not ASCII. The file lasts as long as the process. */
function temporaryFile() {
  const folder = mkdtempSync(join(tmpdir(), 'mutiny-ts-lines-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, 'records.ndjson');
  const record = (id) => JSON.stringify({ id, city: id % 10 ? 'Leeds' : 'Zürich', note: 'x'.repeat(id % 80) });
  writeFileSync(path, Array.from({ length: COUNT }, (_, id) => `${record(id)}\n`).join(''));
  return path;
}

export default {
  title: 'count the 500,000 lines of a file',
  operations: COUNT,
  target: 1.2,
  input: temporaryFile,
  expected: COUNT,
  versions: {
    'mutiny-ts':
      ({ IoMulti, lines }, path) =>
      async () => {
        let count = 0;
        for await (const line of IoMulti.fromFile(path).plug(lines())) if (line !== '') count++;
        return count;
      },

    'node:readline':
      ({ createInterface }, path) =>
      async () => {
        let count = 0;
        for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity }))
          if (line !== '') count++;
        return count;
      },

    split2:
      ({ split2 }, path) =>
      async () => {
        let count = 0;
        for await (const line of createReadStream(path).pipe(split2())) if (line !== '') count++;
        return count;
      },
  },
};
