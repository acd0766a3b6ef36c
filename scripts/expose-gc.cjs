// Gives tests a global gc(), however Jest was started, so that they can prove that nothing is retained.
require('node:v8').setFlagsFromString('--expose-gc');
globalThis.gc = require('node:vm').runInNewContext('gc');
