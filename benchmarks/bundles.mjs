// Compares what one job adds to a page: two calls at once, each under a timeout and a retry with back-off.
// It runs each bundle to check its answer. It needs a build.
import { deepStrictEqual } from 'node:assert';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

// Each program imports in the way that lets a bundler drop the most.
const PROGRAMS = {
  'mutiny-ts': `
    import { Uni } from 'mutiny-ts';
    const patient = (call) =>
      Uni.createFrom().promise(call).ifNoItem().after(50).fail().onFailure().retry().withBackOff(5).atMost(3);
    export default (a, b) => Uni.combine().all().unis(patient(a), patient(b)).asTuple().toPromise();`,
  rxjs: `
    import { defer, firstValueFrom, forkJoin, retry, timeout, timer } from 'rxjs';
    const patient = (call) =>
      defer(call).pipe(timeout(50), retry({ count: 3, delay: (_, retries) => timer(5 * 2 ** (retries - 1)) }));
    export default (a, b) => firstValueFrom(forkJoin([patient(a), patient(b)]));`,
  effect: `
    import * as Effect from 'effect/Effect';
    import * as Schedule from 'effect/Schedule';
    const patient = (call) =>
      Effect.tryPromise(call).pipe(Effect.timeout(50), Effect.retry({ times: 3, schedule: Schedule.exponential(5) }));
    export default (a, b) => Effect.runPromise(Effect.all([patient(a), patient(b)], { concurrency: 'unbounded' }));`,
};

async function bundle(library, program) {
  // A package can name itself only from inside its own folder, and this folder is a package of its own.
  const resolveDir = fileURLToPath(new URL(library === 'mutiny-ts' ? '..' : '.', import.meta.url));
  const { outputFiles } = await build({
    stdin: { contents: program, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    // With no tsconfig, the name leads to the built package, and not to the sources.
    tsconfigRaw: {},
  });
  return Buffer.from(outputFiles[0].contents);
}

/** A call that goes wrong in the given way, and then answers with the number of its attempt. */
function goodAfter(times, goWrong) {
  let attempts = 0;
  return () => (++attempts <= times ? goWrong() : Promise.resolve(attempts));
}

async function check(library, code) {
  const { default: job } = await import(`data:text/javascript;base64,${code.toString('base64')}`);
  const failsTwice = goodAfter(2, () => Promise.reject(new Error('not yet')));
  const hangsOnce = goodAfter(1, () => new Promise(() => {}));
  deepStrictEqual([...(await job(failsTwice, hangsOnce))], [3, 2], `${library} gave a wrong answer`);
}

const inKilobytes = ({ length }) => `${(length / 1000).toFixed(1)} kB`;

console.log('| Library | Minified | Gzipped |\n| --- | --- | --- |');
for (const [library, program] of Object.entries(PROGRAMS)) {
  const code = await bundle(library, program);
  await check(library, code);
  console.log(`| ${library} | ${inKilobytes(code)} | ${inKilobytes(gzipSync(code, { level: 9 }))} |`);
}
