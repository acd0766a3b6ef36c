/**
 * Running counts, sums, rankings and statistics of a Multi. Each function gives an operator for `multi.plug(…)`.
 *
 * @module mutiny-ts/math
 */

export { average } from './average.js';
export { count } from './count.js';
export { index } from './index-items.js';
export { max, min } from './min-and-max.js';
export { median } from './median.js';
export { occurrence } from './occurrence.js';
export { statistics } from './statistics.js';
export { sum } from './sum.js';
export { top } from './top.js';

export type { Statistic } from './moments.js';
export type { Orderable } from './order.js';
