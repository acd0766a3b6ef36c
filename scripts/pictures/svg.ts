export function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x}" y="${y}" ${attributes}>${content.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;
}

/** It has a background of its own, so that it reads on a dark page too. */
export function svg(width: number, height: number, parts: string[]): string {
  const open = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="monospace" font-size="12">`;
  return [open, `<rect width="${width}" height="${height}" fill="white"/>`, ...parts, '</svg>', ''].join('\n');
}
