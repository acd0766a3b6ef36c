// Every entry point of the package loads, and gives `import` all that it gives `require`.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const entries = Object.keys(require('mutiny-ts/package.json').exports).filter((path) => !path.endsWith('.json'));

for (const name of entries.map((path) => path.replace('.', 'mutiny-ts'))) {
  const [required, imported] = [require(name), await import(name)];
  assert.notEqual(Object.keys(required).length, 0, `${name} exports nothing`);
  for (const key of Object.keys(required)) assert.equal(imported[key], required[key], `${key} of ${name}`);
}
console.log('loaded');
