const ROW = 22;
const ONE = 640;
/** The scale is logarithmic, so that twice as fast and twice as slow are equally long. */
const xOf = (lead) => ONE + 70 * Math.log2(Math.min(Math.max(lead, 0.25), 12));

/** An SVG of each timed workload's mixed lead. */
export function toChart({ results }) {
  const rows = results.filter(({ mode, lead }) => mode === 'mixed' && lead !== null).sort((a, b) => b.lead - a.lead);
  const height = (rows.length + 2) * ROW;
  const bars = rows.flatMap(({ title, bestPeer, lead }, i) => {
    const y = (i + 1.5) * ROW;
    const [left, right] = [ONE, xOf(lead)].sort((a, b) => a - b);
    return [
      `<text x="10" y="${y + 12}">${title.replaceAll('`', '')}</text>`,
      `<rect x="${left.toFixed(1)}" y="${y}" width="${(right - left).toFixed(1)}" height="16" fill="${lead < 1 ? '#d9822b' : '#25639b'}"/>`,
      `<text x="905" y="${y + 12}">${lead.toFixed(2)} × ${bestPeer}</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1080 ${height}" width="1080" font-family="sans-serif" font-size="13">`,
    `<rect width="1080" height="${height}" fill="white"/>`,
    `<text x="${ONE}" y="18" text-anchor="middle" fill="#555">slower | faster than the best peer</text>`,
    `<line x1="${ONE}" x2="${ONE}" y1="26" y2="${height - 6}" stroke="#999"/>`,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
