import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as imported from 'mutiny-ts';

// One copy of each class however the package is loaded, or instanceof would fail in programs that do both.
const required = createRequire(import.meta.url)('mutiny-ts');
for (const name of Object.keys(required)) assert.equal(imported[name], required[name], `${name} differs by import`);

// The build shortens local names, and must leave those of classes.
assert.equal(imported.Tuple2.of(1, 2).constructor.name, 'Tuple2');

let attempts = 0;
const flaky = imported.Uni.createFrom().item(() => {
  if (++attempts < 3) throw new Error('not yet');
  return attempts;
});

assert.equal(await flaky.onFailure().retry().withBackOff('1ms', '5ms').atMost(2), 3);
console.log('retried');
