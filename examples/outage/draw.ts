import { BUCKET, CLIENTS, END, OUTAGE } from './simulate.js';
import type { Run } from './simulate.js';

const [WIDTH, LEFT, RIGHT, TOP, PANEL, PLOT] = [800, 60, 776, 40, 190, 130];
const COLOURS = ['#c2410c', '#1d4ed8', '#15803d'];

const count = (n: number) => n.toLocaleString('en-US');
const x = (time: number) => Math.round((LEFT + (time / END) * (RIGHT - LEFT)) * 10) / 10;
const text = (left: number, top: number, content: string, attributes = '') =>
  `<text x="${left}" y="${top}" ${attributes}>${content}</text>`;

export const summary = ({ peak, requests, failed, calls }: Run) =>
  `peak ${count(peak)}/s, ${count(requests)} requests, ${count(failed)} of ${count(calls)} calls failed`;

/** Draws one panel for each run, all on one scale. */
export function draw(runs: readonly Run[]): string {
  const scale = Math.ceil(Math.max(...runs.map(({ peak }) => peak)) / 1_000) * 1_000;
  const y = (load: number) => Math.round((PLOT - (load / scale) * PLOT) * 10) / 10;
  const height = TOP + runs.length * PANEL;
  const title = `Requests a second at the server: ${count(CLIENTS)} clients through an outage`;
  const panels = runs.flatMap((run, i) => [
    `<g transform="translate(0 ${TOP + i * PANEL + 30})">`,
    text(LEFT, -12, run.title, `font-size="14" font-weight="bold" fill="${COLOURS[i]}"`),
    text(RIGHT, -12, summary(run), 'text-anchor="end"'),
    `<path d="M${x(OUTAGE.hangs)} 0H${x(OUTAGE.returns)}V${PLOT}H${x(OUTAGE.hangs)}Z" fill="#eee"/>`,
    text(x(OUTAGE.hangs) + 4, 14, 'outage'),
    ...[0, scale / 2, scale].flatMap((load) => [
      `<path d="M${LEFT} ${y(load)}H${RIGHT}" stroke="#ccc"/>`,
      text(LEFT - 6, y(load) + 4, count(load), 'text-anchor="end"'),
    ]),
    `<path d="M${LEFT} ${PLOT}${run.load.map((load, n) => `V${y(load)}H${x((n + 1) * BUCKET)}`).join('')}V${PLOT}Z" fill="${COLOURS[i]}"/>`,
    ...Array.from({ length: END / 5_000 + 1 }, (_, n) =>
      text(x(n * 5_000), PLOT + 16, `${n * 5} s`, 'text-anchor="middle"'),
    ),
    '</g>',
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="sans-serif" font-size="12" fill="#333">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(LEFT, 26, title, 'font-size="16" font-weight="bold"'),
    ...panels,
    '</svg>\n',
  ].join('\n');
}
