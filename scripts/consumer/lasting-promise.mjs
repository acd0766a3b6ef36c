// The mark on a promise is a side effect that a bundler cannot see, so it is checked on the built package.
import { Uni } from 'mutiny-ts';

const shutdown = new Promise(() => {});
let reactions = 0;
shutdown.then = () => reactions++;
for (let i = 0; i < 3; i++) Uni.createFrom().promise(shutdown);
console.log(`${reactions} reaction`);
