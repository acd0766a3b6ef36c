// Measures one library on one workload, in a process of its own, and prints the result as JSON. Started by run.mjs.
import { deepStrictEqual } from 'node:assert';
import { loadLibrary } from './libraries.mjs';
import { entrantsOf, loadWorkloads, workloads } from './workloads.mjs';

const { workloadName, libraryName, mode, milliseconds } = JSON.parse(process.argv[2]);
const workload = workloads.find(({ name }) => name === workloadName);
const loadStart = performance.now();
const library = await loadLibrary(libraryName, { mainEntryOnly: workload.measures === 'load' });
const loadMilliseconds = performance.now() - loadStart;

/** Long enough for V8 to record a workload's shapes at every call site that it passes through. */
const MIXING_MILLISECONDS = 10;
const COPIES = [1, 2, 3];

function prepare(workload) {
  return entrantsOf(workload)[libraryName](library, workload.input?.());
}

function check(workload, answer) {
  try {
    deepStrictEqual(answer, workload.expected);
  } catch (cause) {
    throw new Error(`${libraryName} gave a wrong answer on ${workload.name}`, { cause });
  }
}

/** Repeats `run` until both the time and the count are reached. Gives each run's nanoseconds per operation. */
async function sample(workload, run, duration, minimumRuns) {
  const samples = [];
  const deadline = performance.now() + duration;
  while (samples.length < minimumRuns || performance.now() < deadline) {
    const start = performance.now();
    const answer = await run();
    samples.push(((performance.now() - start) * 1e6) / workload.operations);
    check(workload, answer);
  }
  return samples;
}

function median(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

async function mix() {
  for (const copy of COPIES) {
    for (const other of await loadWorkloads(copy)) {
      if (other.measures !== 'time' || !(libraryName in entrantsOf(other))) continue;
      await sample(other, prepare(other), MIXING_MILLISECONDS, 1);
    }
  }
}

async function measureTime(workload) {
  if (mode === 'mixed') await mix();
  const run = prepare(workload);
  await sample(workload, run, milliseconds * 0.6, 1);
  const samples = await sample(workload, run, milliseconds, 3);
  return { value: median(samples), samples: samples.length };
}

function liveHeap() {
  // The second pass takes what the first one's weak callbacks let go of.
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

async function measureHeap(workload) {
  const run = prepare(workload);
  const before = liveHeap();
  const answer = await run();
  const after = liveHeap();
  check(workload, answer);
  return { value: (after - before) / workload.operations, samples: 1 };
}

async function measureLoad(workload) {
  check(workload, await prepare(workload)());
  return { value: loadMilliseconds, samples: 1 };
}

const result = await { time: measureTime, heap: measureHeap, load: measureLoad }[workload.measures](workload);

// A heap workload leaves its timers running, so the process would not end by itself.
process.stdout.write(JSON.stringify(result), () => process.exit(0));
