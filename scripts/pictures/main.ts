// Draws the pictures of the docs from the library itself. With --check, fails if the committed ones are out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { drawGroups } from './groups.js';
import { drawMarbles, MULTI_ROWS, UNI_ROWS } from './marbles.js';

const pictures = {
  'docs/images/multi-time.svg': await drawMarbles(MULTI_ROWS),
  'docs/images/uni-time.svg': await drawMarbles(UNI_ROWS),
  'docs/images/groups.svg': drawGroups(readFileSync('api/mutiny-ts.api.md', 'utf8')),
};

for (const [path, picture] of Object.entries(pictures)) {
  if (!process.argv.includes('--check')) writeFileSync(path, picture);
  else if (readFileSync(path, 'utf8') !== picture) throw new Error(`${path} is out of date. Run npm run docs:draw`);
}
