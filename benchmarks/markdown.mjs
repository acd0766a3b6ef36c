const ABSENT = '–';

function figure({ value, error }) {
  if (error !== undefined) return 'failed';
  const digits = value < 100 ? 1 : 0;
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

function list(entrants) {
  const fastestFirst = entrants.toSorted((a, b) => (a.value ?? Infinity) - (b.value ?? Infinity));
  const label = ({ role, library }) => (role === 'floor' ? `floor: ${library}` : library);
  return fastestFirst.map((entrant) => `${label(entrant)} ${figure(entrant)}`).join(', ') || ABSENT;
}

function toRow({ title, mode, unit, entrants, bestPeer, lead, target, reached }) {
  const ours = entrants.find(({ role }) => role === 'ours');
  return [
    title,
    unit === 'ns' ? mode : ABSENT,
    ours ? figure(ours) + (ours.error === undefined ? ` ${unit}` : '') : ABSENT,
    list(entrants.filter(({ library }) => library === bestPeer)),
    lead?.toFixed(2) ?? ABSENT,
    unit === 'B' ? `under ${target} B` : String(target ?? ABSENT),
    reached === null ? ABSENT : reached ? 'yes' : 'no',
    list(entrants.filter((entrant) => entrant !== ours && entrant.library !== bestPeer)),
  ];
}

/** Columns are padded, so that the table also reads well in a terminal. */
function table(header, rows) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

function caption({ node, cpu, rounds }) {
  const best = rounds === 1 ? 'one process' : `the best of ${rounds} processes`;
  return `Node ${node}, ${cpu}; ${best}. The lead is the best peer's cost over ours.`;
}

/** For us: every entrant, and the targets. */
export function toMarkdown(report) {
  const header = ['Workload', 'Mode', 'mutiny-ts', 'Best peer', 'Lead', 'Target', 'Reached', 'Others'];
  return `${caption(report)}\n\n${table(header, report.results.map(toRow))}`;
}

/** For users: the leads, largest first. */
export function toLeadsTable(report) {
  const rows = report.results
    .toSorted((a, b) => b.lead - a.lead)
    .map((result) => {
      const [title, , ours, bestPeer, lead] = toRow(result);
      return [title, ours, bestPeer, lead, list(result.entrants.filter(({ role }) => role === 'floor'))];
    });
  return `${caption(report)}\n\n${table(['Job', 'mutiny-ts', 'Best peer', 'Lead', 'Floor'], rows).replaceAll('floor: ', '')}`;
}
