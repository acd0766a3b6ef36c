import { expectTypeOf } from 'expect-type';
import { Multi } from 'mutiny-ts';
import { count, max, min, occurrence, sum, top } from 'mutiny-ts/math';

const words = Multi.createFrom().items<string>('a', 'b');
const users = words.map((name) => ({ name }));

expectTypeOf(words.plug(count())).toEqualTypeOf<Multi<number>>();
expectTypeOf(words.plug(min())).toEqualTypeOf<Multi<string>>();
expectTypeOf(words.plug(top(2))).toEqualTypeOf<Multi<string[]>>();
expectTypeOf(words.plug(occurrence())).toEqualTypeOf<Multi<Map<string, number>>>();
expectTypeOf(users.plug(max((a, b) => a.name.length - b.name.length))).toEqualTypeOf<Multi<{ name: string }>>();
// @ts-expect-error Objects need a comparator.
users.plug(max());
// @ts-expect-error Only numbers have a sum.
words.plug(sum());
