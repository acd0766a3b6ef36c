// Decoding bytes and splitting lines. Other packages import it through this file.

export { toLines } from './lines.js';
