// Bundles scripts/browser/page.mjs with the built package, and runs its scenarios in the Chromium on PATH.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';

const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self'; base-uri 'none'; require-trusted-types-for 'script'";
const EXPECTED = {
  retry: 'attempt 3',
  timeout: { timedOut: true, request: 'closed' },
  'fetch body': { seen: ['café 0', 'café 1', 'café 2'], request: 'closed' },
  'HTTP client': { user: { id: 7, attempt: 3 }, missing: 404, resetIsTransient: true },
  'server-sent events': { events: ['1: first', '2: after 1'], request: 'closed' },
  'Observable as a source': { items: [1, 2], failure: 'broken', endless: [0, 1, 2], teardowns: 1 },
  'Observable in flatMap': { items: ['ping', 'ping'], heard: 2 },
  'Observable of a Multi': { items: [0, 1], cancelled: true },
  encodings: ['똠', '䏰', '€'],
  bus: [1, 2, 3],
  policy: ['style-src-elem'],
};

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const paths = ['chromium', 'chromium-browser'].flatMap((name) => folders.map((folder) => join(folder, name)));
  return paths.find(existsSync) ?? assert.fail('There is no chromium on PATH. On Debian: apt-get install chromium');
}

/** One byte at a time, so that characters and line breaks are split across chunks. */
async function dripLines(response) {
  for (let n = 0; !response.destroyed; n++) {
    for (const byte of Buffer.from(`café ${n}\r\n`)) {
      response.write(Buffer.of(byte));
      await sleep(2);
    }
  }
}

/** The first connection breaks after one event. The second stays open. */
function sendEvents(response) {
  const lastId = response.req.headers['last-event-id'];
  response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
  if (lastId) return response.write(`id: 2\ndata: after ${lastId}\n\n`);
  response.write('retry: 5\nid: 1\ndata: first\n\n');
  setTimeout(() => response.destroy(), 500);
}

function serve(script) {
  let attempts = 0;
  let userAttempts = 0;
  const closed = {};
  const routes = {
    '/': (response) =>
      response
        .setHeader('content-type', 'text/html')
        .end('<!doctype html><script type="module" src="/page.js"></script>'),
    '/page.js': (response) => response.setHeader('content-type', 'text/javascript').end(script),
    '/flaky': (response) => response.writeHead(++attempts < 3 ? 503 : 200).end(`attempt ${attempts}`),
    '/api/users/7': (response) =>
      response.writeHead(++userAttempts < 3 ? 503 : 200).end(JSON.stringify({ id: 7, attempt: userAttempts })),
    '/api/reset': (response) => response.destroy(),
    '/feed': sendEvents,
    '/silent': () => {},
    '/endless': dripLines,
    // The three above never end, so only a cancel in the page can close them.
    '/closed/feed': (response) => closed['/feed']?.then(() => response.end('closed')),
    '/closed/silent': (response) => closed['/silent']?.then(() => response.end('closed')),
    '/closed/endless': (response) => closed['/endless']?.then(() => response.end('closed')),
  };
  return createServer(({ url }, response) => {
    closed[url] = once(response, 'close');
    response.setHeader('content-security-policy', POLICY).setHeader('x-content-type-options', 'nosniff');
    if (url in routes) routes[url](response);
    else response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
}

/** The policy does not bind code that the debugger runs, so the scenario starts from a timer of the page's own. */
function runInPage(name) {
  return new Promise((resolve, reject) => {
    setTimeout(reject, 15_000, new Error('no result in 15 s'));
    setTimeout(() => globalThis.scenarios[name]().then(resolve, reject));
  });
}

const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL('browser/page.mjs', import.meta.url))],
  bundle: true,
  minify: true,
  format: 'esm',
  platform: 'browser',
  write: false,
  // The root's tsconfig maps the package to its sources, and this checks what users get.
  tsconfigRaw: {},
});

const browser = await chromium.launch({
  executablePath: findChromium(),
  chromiumSandbox: process.getuid?.() !== 0,
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
});
const server = serve(outputFiles[0].text);

function fail(name, error) {
  console.error(`${name}: FAILED: ${error.message}`);
  process.exitCode = 1;
}

try {
  await once(server, 'listening');
  console.log(`Chromium ${browser.version()}`);
  const page = await browser.newPage();
  page.on('pageerror', (error) => fail('uncaught in the page', error));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  for (const [name, expected] of Object.entries(EXPECTED)) {
    try {
      assert.deepEqual(await page.evaluate(runInPage, name), expected);
      console.log(`${name}: passed`);
    } catch (error) {
      fail(name, error);
    }
  }
} finally {
  server.close();
  await browser.close();
}
