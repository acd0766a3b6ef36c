import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { writeDocs } from './docs.mjs';
import { OURS } from './libraries.mjs';
import { toMarkdown } from './markdown.mjs';
import { entrantsOf, workloads } from './workloads.mjs';

const PUBLISHED_NODE = 24;
const MODES = ['fresh', 'mixed'];
const UNITS = { time: 'ns', heap: 'B', load: 'ms' };
const LIBRARIES = [...new Set(workloads.flatMap((workload) => Object.keys(entrantsOf(workload))))];
const WORKLOADS = workloads.map(({ name }) => name);

const USAGE = `Usage: npm run bench -- [options]

  -w, --workload a,b   ${WORKLOADS.join(', ')}
  -l, --library a,b    ours, ${LIBRARIES.join(', ')}
  -m, --mode a,b       mixed (after three other copies of all workloads; the default), fresh (the workload alone)
  -t, --time ms        how long to sample each time, after warm-up (default 500)
  -r, --rounds n       how many processes to try for each close figure; the fastest counts (default 3)
      --json           print JSON in place of Markdown
  -h, --help

With no list of workloads or libraries, it runs all. With no list at all, it also rewrites the table and the chart of
docs/reference/performance.md, unless Node is older than ${PUBLISHED_NODE}.`;

function pick(option, given, known) {
  if (given === undefined) return known;
  const names = given.flatMap((list) => list.split(',')).map((name) => (name === 'ours' ? OURS : name));
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new RangeError(`--${option}: there is no '${unknown}'`);
  return known.filter((name) => names.includes(name));
}

function readOptions() {
  const { values } = parseArgs({
    options: {
      workload: { type: 'string', short: 'w', multiple: true },
      library: { type: 'string', short: 'l', multiple: true },
      mode: { type: 'string', short: 'm', multiple: true },
      time: { type: 'string', short: 't', default: '500' },
      rounds: { type: 'string', short: 'r', default: '3' },
      json: { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  const milliseconds = Number(values.time);
  if (!Number.isFinite(milliseconds) || milliseconds <= 0) {
    throw new RangeError(`--time: must be a number of milliseconds above 0; got '${values.time}'`);
  }
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) {
    throw new RangeError(`--rounds: must be a whole number, 1 or more; got '${values.rounds}'`);
  }
  return {
    isPublished:
      !values.workload && !values.library && !values.mode && parseInt(process.versions.node) >= PUBLISHED_NODE,
    rounds,
    workloads: pick('workload', values.workload, WORKLOADS),
    libraries: pick('library', values.library, LIBRARIES),
    modes: pick('mode', values.mode ?? ['mixed'], MODES),
    milliseconds,
    json: values.json,
    help: values.help,
  };
}

/** One process at a time: two would compete for cores and caches. */
function measureInOwnProcess(job) {
  const script = fileURLToPath(new URL('measure.mjs', import.meta.url));
  const child = spawnSync(process.execPath, ['--expose-gc', script, JSON.stringify(job)], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 120_000 + 2 * Math.ceil(job.milliseconds),
  });
  if (child.status === 0) return JSON.parse(child.stdout);

  const error = child.error?.message ?? `ended with ${child.signal ?? `code ${child.status}`}`;
  console.error(`${job.libraryName} on ${job.workloadName}, ${job.mode}: ${error}`);
  process.exitCode = 1;
  return { error };
}

/** A neighbour on a shared machine can halve the speed for seconds, so ours and the close peers take turns, and it hits both. */
function measureInRounds(workload, mode, { libraries, milliseconds, rounds }) {
  const measure = (libraryName) =>
    measureInOwnProcess({ workloadName: workload.name, libraryName, mode, milliseconds });
  const entrants = Object.keys(entrantsOf(workload))
    .filter((library) => libraries.includes(library))
    .map((library) => ({
      library,
      role: library === OURS ? 'ours' : library in workload.floors ? 'floor' : 'peer',
      ...measure(library),
    }));
  const best = Math.min(...entrants.filter(({ role }) => role === 'peer').map(({ value = Infinity }) => value));
  const close = entrants.filter(({ role, value }) => role === 'ours' || (role === 'peer' && value < 2 * best));
  for (let round = 1; round < rounds; round++) {
    for (const entrant of close) {
      const again = measure(entrant.library);
      if (again.error !== undefined || again.value < entrant.value) Object.assign(entrant, again);
    }
  }
  return entrants;
}

function compare(workload, mode, options) {
  const entrants = measureInRounds(workload, mode, options);
  const measured = entrants.filter(({ error }) => error === undefined).sort((a, b) => a.value - b.value);
  const ours = measured.find(({ role }) => role === 'ours');
  const bestPeer = measured.find(({ role }) => role === 'peer');
  const lead = ours && bestPeer ? bestPeer.value / ours.value : null;

  const isHeap = workload.measures === 'heap';
  const target = isHeap
    ? workload.target.bytes
    : mode === 'fresh' && workload.measures === 'time'
      ? null
      : workload.target;
  let reached = null;
  if (isHeap && ours) reached = ours.value < target;
  else if (lead !== null && target !== null) reached = lead >= target;

  return {
    workload: workload.name,
    title: workload.title,
    mode,
    unit: UNITS[workload.measures],
    entrants,
    bestPeer: bestPeer?.library ?? null,
    lead,
    target,
    reached,
  };
}

async function main(options) {
  const results = [];
  for (const workload of workloads.filter(({ name }) => options.workloads.includes(name))) {
    if (!options.libraries.some((library) => library in entrantsOf(workload))) continue;
    // Other workloads change how fast code runs, not how large its objects are or how long it takes to load.
    for (const mode of workload.measures === 'time' ? options.modes : ['fresh']) {
      if (process.stderr.isTTY) console.error(`${workload.name}, ${mode}`);
      results.push(compare(workload, mode, options));
    }
  }
  const cpu = `${cpus()[0]?.model ?? 'unknown CPU'}, ${availableParallelism()} cores, ${process.platform}`;
  const report = { node: process.version, cpu, rounds: options.rounds, results };
  console.log(options.json ? JSON.stringify(report, null, 2) : toMarkdown(report));
  if (options.isPublished && !process.exitCode) await writeDocs(report);
}

let options;
try {
  options = readOptions();
} catch (failure) {
  console.error(`${failure.message}\n\n${USAGE}`);
  process.exit(2);
}
if (options.help) console.log(USAGE);
else await main(options);
