import { Multi } from 'mutiny-ts';
import { sum } from 'mutiny-ts/math';

console.log(String(await Multi.createFrom().items(1, 2, 3).plug(sum()).collect().asList()));
