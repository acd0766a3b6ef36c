import { advice } from '../../base/checks/checks.js';
import { orDefault } from '../../base/time/schedulers.js';
import { NO_MAXIMUM } from './back-off.js';

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
const MONTH = '(?<month>[A-Z][a-z]{2})';
const TIME = '(?<hour>[01]\\d|2[0-3]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d|60)';

/** The three forms of RFC 9110, section 5.6.7. `Date.parse` would read '-1' as a date, and the third as local time. */
const DATES = [
  `[A-Z][a-z]{2}, (?<day>\\d\\d) ${MONTH} (?<year>\\d{4}) ${TIME} GMT`,
  `[A-Z][a-z]{2,5}day, (?<day>\\d\\d)-${MONTH}-(?<year>\\d\\d) ${TIME} GMT`,
  `[A-Z][a-z]{2} ${MONTH} (?<day>[ \\d]\\d) ${TIME} (?<year>\\d{4})`,
];

/**
 * Reads an HTTP `Retry-After` header, a number of seconds or a date, as milliseconds from now on the default scheduler.
 * A date that has passed gives 0. A header that is missing or malformed gives `undefined`.
 *
 * @example
 * call.onFailure(HttpError).retry().withRetryAfter(({ headers }) => parseRetryAfter(headers.get('retry-after'))).atMost(3)
 */
export function parseRetryAfter(header: string | null | undefined): number | undefined {
  if (header == null) return undefined;
  if (typeof header !== 'string')
    throw new TypeError(advice(header, "the header's text, or null", 'parseRetryAfter(header)'));
  const text = header.trim();
  if (/^\d+$/.test(text)) return Math.min(Number(text) * 1_000, NO_MAXIMUM);
  const now = orDefault(undefined).now();
  const date = parseDate(text, now);
  return date === undefined ? undefined : Math.max(0, date - now);
}

function parseDate(text: string, now: number): number | undefined {
  const parts = DATES.map((form) => new RegExp(`^${form}$`).exec(text)?.groups).find(Boolean);
  const month = parts ? MONTHS.indexOf(parts.month) / 3 : -1;
  if (parts === undefined || month < 0) return undefined;
  let year = Number(parts.year);
  if (parts.year.length === 2) {
    // It means the latest such year that is no more than 50 years ahead.
    const latest = new Date(now).getUTCFullYear() + 50;
    year = latest - ((latest - year) % 100);
  }
  const midnight = Date.UTC(year, month, Number(parts.day));
  if (new Date(midnight).getUTCMonth() !== month) return undefined;
  return midnight + ((Number(parts.hour) * 60 + Number(parts.minute)) * 60 + Number(parts.second)) * 1_000;
}
