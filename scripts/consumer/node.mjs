import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { lines, Multi } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';

assert.equal(createRequire(import.meta.url)('mutiny-ts/node').IoMulti, IoMulti);

await IoMulti.toFile(Multi.createFrom().items('café\r\n', 'tea'), 'menu.txt');
const chunks = IoMulti.fromFile('menu.txt', { chunkSize: 1 });
assert.ok(chunks instanceof Multi);
assert.deepEqual(await chunks.plug(lines()).collect().asList(), ['café', 'tea']);

const broken = Multi.createFrom().failure(new Error('broken'));
await assert.rejects(IoMulti.toFile(broken, 'menu.txt').toPromise(), /broken/);
assert.equal(readFileSync('menu.txt', 'utf8'), 'café\r\ntea');
console.log('streamed');
