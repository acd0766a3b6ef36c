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

export function toMarkdown({ node, cpu, rounds, results }) {
  const header = ['Workload', 'Mode', 'mutiny-ts', 'Best peer', 'Lead', 'Target', 'Reached', 'Others'];
  return [
    `Node ${node}, ${cpu}; ${rounds === 1 ? 'one round' : `best of ${rounds} rounds`}. The lead is the best peer's cost over ours.`,
    table(header, results.map(toRow)),
  ].join('\n\n');
}
