import { badOption } from './checks.js';
import type { HttpRequestOptions, UrlValue } from './options.js';

/** What `new URL` reads as the start of another site. It skips tabs and line breaks, and takes a backslash for a slash. */
const ABSOLUTE = /^\s*([a-z][a-z\d+.-]*:|[/\\][\t\n\r]*[/\\])/i;
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i;

export function toBaseUrl(baseUrl: string | URL, call: string): URL {
  return parse(String(baseUrl), call, 'baseUrl');
}

/** The URL of a request: `path` with its parameters filled in, under `base`, and with the query added. */
export function toUrl(base: URL | undefined, path: string | URL, options: HttpRequestOptions, call: string): URL {
  if (typeof path !== 'string' && !(path instanceof URL)) throw badOption(call, 'path', path, 'a string or a URL');
  const filled = path instanceof URL && !options.params ? path.href : fillIn(String(path), options.params ?? {}, call);
  // A parameter at the start, as in `:job:cancel`, would read as a scheme.
  const rooted = String(path).startsWith(':') ? `/${filled}` : filled;
  const url = base === undefined ? parse(filled, call, 'path') : under(base, rooted, call);
  const query = toQuery(options.query, call);
  // Added as text, so that a query which the path had already stays as it was, as a signed URL must.
  if (query) url.search = url.search ? `${url.search}&${query}` : query;
  return url;
}

/** What an error may show of a URL: no credentials, no query and no fragment. */
export function withoutSecrets(url: string): string {
  return url.replace(/^([^/]*\/\/)?[^/]*@/, '$1').replace(/[?#][^]*/, '');
}

function parse(text: string, call: string, name: string, base?: URL): URL {
  try {
    return new URL(text, base ?? (globalThis as { location?: { href: string } }).location?.href);
  } catch {
    // The host's own error would show the whole text. In one that is no URL, credentials may reach up to any @,
    // and what follows an @ after a ? may be part of a query.
    const shown = /[?#][^]*@/.test(text) ? '…' : withoutSecrets(text.replace(/[^]*@/, '…'));
    const remedy = name === 'path' ? ', or the client must have a baseUrl' : '';
    throw new TypeError(
      `${call}: ${name} must be a whole URL, such as 'https://example.com/v1'${remedy}; got '${shown}'`,
    );
  }
}

function under(base: URL, path: string, call: string): URL {
  const isAbsolute = ABSOLUTE.test(path);
  const isEmpty = /^([?#]|$)/.test(path);
  const relative = isEmpty ? base.pathname + path : `${base.pathname.replace(/\/$/, '')}/${path.replace(/^\//, '')}`;
  const url = parse(isAbsolute ? path : relative, call, 'path', base);
  if (url.protocol !== base.protocol || url.host !== base.host) {
    throw new TypeError(
      `${call}: path must stay at the origin of baseUrl, ${base.origin}, since the client's headers go with it; ` +
        `got '${withoutSecrets(url.href)}'. Use another client for it`,
    );
  }
  if (!isAbsolute && base.search) url.search = url.search ? `${base.search}&${url.search.slice(1)}` : base.search;
  return url;
}

/** A `:name` is a parameter at the start of a segment. Elsewhere, as in `/jobs:cancel`, it is one only if `params` has it. */
function fillIn(template: string, params: Readonly<Record<string, UrlValue>>, call: string): string {
  const origin = ORIGIN.exec(template)?.[0] ?? '';
  const [, path, rest] = /^([^?#]*)([^]*)/.exec(template.slice(origin.length))!;
  const unused = new Set(Object.keys(params));
  const filled = path.replace(/:([a-z_]\w*)/gi, (whole, name: string, index: number) => {
    if (index > 0 && path[index - 1] !== '/' && !Object.hasOwn(params, name)) return whole;
    unused.delete(name);
    return escapeParam(name, Object.hasOwn(params, name) ? params[name] : undefined, call);
  });
  for (const name of unused) {
    throw new TypeError(
      `${call}: params has '${name}', but the path '${withoutSecrets(path)}' has no :${name}. For a query, use the option query`,
    );
  }
  return origin + filled + rest;
}

function escapeParam(name: string, value: unknown, call: string): string {
  // No escaping protects these: a URL drops them, and so reaches another resource.
  if (!isUrlValue(value) || /^\.{0,2}$/.test(String(value))) {
    throw badOption(call, `params.${name}`, value, "a number, or a text other than '', '.' and '..'");
  }
  return escape(value, `params.${name}`, call);
}

function toQuery(query: HttpRequestOptions['query'], call: string): string {
  if (query === undefined || query instanceof URLSearchParams) return query?.toString() ?? '';
  if (typeof query !== 'object' || query === null || Symbol.iterator in query) {
    throw new TypeError(`${call}: query must be a plain object or a URLSearchParams; got another ${typeof query}`);
  }
  const pairs = Object.entries(query).flatMap(([key, values]) =>
    [values ?? []].flat().map((value: unknown) => {
      if (!isUrlValue(value))
        throw badOption(call, `query.${key}`, value, 'a text, a number, a boolean, or an array of those');
      return `${escape(key, 'a key of query', call)}=${escape(value, `query.${key}`, call)}`;
    }),
  );
  return pairs.join('&');
}

function escape(value: UrlValue, name: string, call: string): string {
  try {
    return encodeURIComponent(String(value));
  } catch {
    throw new TypeError(
      `${call}: ${name} has half of a surrogate pair, which no URL can hold. Use toWellFormed() on it`,
    );
  }
}

function isUrlValue(value: unknown): value is UrlValue {
  return typeof value === 'number' ? !Number.isNaN(value) : ['string', 'bigint', 'boolean'].includes(typeof value);
}

/** A path as it was written, with its `:name`s and with no origin or query. It names a request without telling one call from another. */
export function templateOf(path: string | URL): string {
  // Such a URL is its own content.
  if (/^\s*(data|blob):/i.test(String(path))) return String(path).trim().slice(0, 5);
  return withoutSecrets(String(path)).replace(ORIGIN, '') || '/';
}
