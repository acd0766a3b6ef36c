const assert = require('node:assert/strict');
const { Uni } = require('mutiny-ts');

let attempts = 0;
const flaky = Uni.createFrom().item(() => {
  if (++attempts < 3) throw new Error('not yet');
  return attempts;
});

flaky
  .onFailure()
  .retry()
  .withBackOff('1ms', '5ms')
  .atMost(2)
  .toPromise()
  .then((item) => {
    assert.equal(item, 3);
    console.log('retried');
  });
