import { readdirSync } from 'node:fs';

/**
 * The default export of each file in `workloads/`. The file's name is the workload's name.
 *
 * @typedef {object} Workload
 * @property {string} title
 * @property {'time' | 'heap' | 'load'} [measures] Time unless it says otherwise.
 * @property {number} operations What one run's cost is divided by.
 * @property {number | { bytes: number }} target The mixed lead to reach, or the heap to stay under.
 * @property {() => unknown} [input] Built once in each process that needs it, outside the measurement.
 * @property {unknown} expected What every run must resolve to, compared deeply.
 * @property {Record<string, Version>} versions By library name; see `libraries.mjs`.
 * @property {Record<string, Version>} [floors] Code that does less than the job. Shown for scale, never a peer.
 *
 * @typedef {(library: any, input: any) => () => PromiseLike<unknown>} Version Sets up, and returns one run.
 */

const folder = new URL('workloads/', import.meta.url);

/** Each `copy` has functions of its own, so that a library's call sites see new callbacks. */
export function loadWorkloads(copy = 0) {
  return Promise.all(
    readdirSync(folder)
      .filter((file) => file.endsWith('.mjs'))
      .sort()
      .map(async (file) => ({
        name: file.slice(0, -'.mjs'.length),
        measures: 'time',
        floors: {},
        ...(await import(new URL(`${file}?${copy}`, folder))).default,
      })),
  );
}

export const workloads = await loadWorkloads();

/** Every version of a workload, floors included, by name. */
export const entrantsOf = (workload) => ({ ...workload.versions, ...workload.floors });
