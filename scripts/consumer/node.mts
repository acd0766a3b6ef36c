import { lines } from 'mutiny-ts';
import type { Multi } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';

// Exported with no annotation, so that the user's own declarations must be able to name each type.
export const text = IoMulti.fromFile('in.txt').plug(lines());
export const written = IoMulti.toFile(text, 'out.txt');
export const pipe = IoMulti.outputStream();

export const strings: Multi<string> = text;
// @ts-expect-error: this would compile if the types had decayed to `any`.
export const numbers: Multi<number> = text;
