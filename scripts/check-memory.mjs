// Sends a generated 1 GB file through lines() into a slow writer, and fails unless memory stays flat.
// `npm run check -- memory` caps the heap at 64 MB. Buffers live outside the heap, so the whole process is measured too.
import assert from 'node:assert/strict';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { lines } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';

const LINE = `${'é'.padEnd(98, 'x')}\n`; // 100 bytes
const LINES = 10_000_000;
const LINES_PER_PAUSE = 1_000;
const STAGES = 10;
const WARM_UP_STAGES = 3;
const ALLOWED_GROWTH_MB = 32;

const folder = mkdtempSync(join(tmpdir(), 'mutiny-ts-memory-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

const path = join(folder, 'lines.txt');
const block = Buffer.from(LINE.repeat(10_000));
for (let n = 0; n < LINES; n += 10_000) appendFileSync(path, block);

const megabytes = (bytes) => Math.round(bytes / 1e6);
const peaks = [];
let peak = 0;
let written = 0;

const slowWriter = new Writable({
  objectMode: true,
  write(line, _encoding, done) {
    if (line.length !== LINE.length - 1) return done(new Error(`Line ${written + 1} is damaged: ${line}`));
    if (++written % LINES_PER_PAUSE !== 0) return done();
    peak = Math.max(peak, megabytes(process.memoryUsage.rss()));
    if (written % (LINES / STAGES) === 0) {
      const read = megabytes(written * Buffer.byteLength(LINE));
      console.log(`${read} MB through: heap ${megabytes(process.memoryUsage().heapUsed)} MB, peak RSS ${peak} MB`);
      peaks.push(peak);
      peak = 0;
    }
    setTimeout(done, 1);
  },
});

const before = megabytes(process.memoryUsage.rss());
await IoMulti.toStream(IoMulti.fromFile(path).plug(lines()), slowWriter);

assert.equal(written, LINES);
const highest = Math.max(...peaks);
const growth = highest - Math.max(...peaks.slice(0, WARM_UP_STAGES));
assert.ok(growth <= ALLOWED_GROWTH_MB, `Memory is not flat: it grew by ${growth} MB after the warm-up`);
// A reader that took in the whole file at the start would be flat from then on.
assert.ok(highest - before <= 150, `Memory rose from ${before} MB to ${highest} MB`);
console.log(`Flat: ${written} lines, peak RSS ${highest} MB, ${growth} MB of growth after the warm-up`);
