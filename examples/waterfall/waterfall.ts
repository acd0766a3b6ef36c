import type { HrTime } from '@opentelemetry/api';
import type { ReadableSpan } from '@opentelemetry/sdk-trace-base';

const WIDTH = 40;
const millis = ([seconds, nanos]: HrTime): number => seconds * 1_000 + nanos / 1e6;

interface Row {
  readonly label: string;
  readonly start: number;
  readonly end: number;
  readonly mark: string;
  readonly note: string;
}

/** One line for each span of a trace, and one for each wait before a retry. */
export function waterfall(spans: readonly ReadableSpan[]): string {
  const rows = rowsOf(
    spans.find((span) => span.parentSpanContext === undefined)!,
    spans,
    '',
  );
  const [{ start: zero, end: last }] = rows;
  const column = (time: number): number => Math.max(0, Math.round(((time - zero) / (last - zero)) * WIDTH));
  const lines = rows.map(({ label, start, end, mark, note }) => {
    const bar = ' '.repeat(column(start)) + mark.repeat(Math.max(1, column(end) - column(start)));
    return `${label.padEnd(15)}${bar.padEnd(WIDTH + 1)}${String(Math.round(end - start)).padStart(4)} ms  ${note}`.trimEnd();
  });
  return lines.join('\n');
}

function rowsOf(span: ReadableSpan, all: readonly ReadableSpan[], indent: string): Row[] {
  const children = all.filter((other) => other.parentSpanContext?.spanId === span.spanContext().spanId);
  const waits = span.events
    .filter(({ name }) => name === 'mutiny.retry')
    .map(({ time, attributes }): Row[] => {
      const start = millis(time);
      return [
        { label: `${indent}  wait`, start, end: start + Number(attributes?.['mutiny.delay_ms']), mark: '·', note: '' },
      ];
    });
  const below = [...children.map((child) => rowsOf(child, all, `${indent}  `)), ...waits].sort(
    ([a], [b]) => a.start - b.start,
  );
  const own = { label: indent + span.name, start: millis(span.startTime), end: millis(span.endTime), mark: '█' };
  return [{ ...own, note: span.status.message ?? '' }, ...below.flat()];
}
