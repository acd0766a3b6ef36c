// With --enable-source-maps, the library's frames name lines of the TypeScript in the installed package.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Uni } from 'mutiny-ts';
import { HttpClient } from 'mutiny-ts/http';

for (const mistake of [() => Uni.createFrom().item(1).map('no function'), () => new HttpClient({ unknown: 1 })]) {
  assert.throws(mistake, ({ stack }) => {
    const frame = /^ +at .*?\((.+dist.src.+\.ts):(\d+):(\d+)\)$/m.exec(stack) ?? assert.fail(stack);
    const [, file, line, column] = frame;
    const lines = readFileSync(file, 'utf8').split('\n');
    assert.match(lines[line - 1].slice(column - 1), /^new \w+Error/, stack);
    assert.doesNotMatch(stack, /dist.cjs/);
    return true;
  });
}
console.log('mapped');
