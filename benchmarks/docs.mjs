import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { toChart } from './chart.mjs';
import { toLeadsTable } from './markdown.mjs';

const PAGE = fileURLToPath(new URL('../docs/reference/performance.md', import.meta.url));
const CHART = new URL('../docs/images/leads.svg', import.meta.url);
const FIGURES = /(?<=<!-- npm run bench -->\n)[^]*(?=<!-- end -->)/;

/** Writes the table and the chart together, so that the two always come from one run. */
export async function writeDocs(report) {
  const page = readFileSync(PAGE, 'utf8').replace(FIGURES, () => `\n${toLeadsTable(report)}\n\n`);
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  writeFileSync(CHART, toChart(report));
  console.error('\nWrote docs/reference/performance.md and docs/images/leads.svg.');
}
