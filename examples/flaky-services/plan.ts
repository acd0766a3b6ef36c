import { roll } from './random.js';

export type ServiceName = 'users' | 'orders' | 'offers' | 'reviews' | 'catalog' | 'stock';
export type Fault = 'error' | 'stall' | 'reset' | 'throttle';

interface Temper {
  readonly faults: readonly Fault[];
  /** The chance that an attempt meets a fault. */
  readonly odds: number;
  /** After this many attempts at one path, the service behaves. */
  readonly badAttempts: number;
}

const tempers: Record<ServiceName, Temper> = {
  users: { faults: ['error', 'reset'], odds: 1, badAttempts: 2 },
  orders: { faults: ['stall'], odds: 1, badAttempts: 1 },
  offers: { faults: ['error'], odds: 1, badAttempts: Infinity },
  reviews: { faults: ['reset'], odds: 1, badAttempts: Infinity },
  catalog: { faults: ['error', 'reset', 'error', 'reset', 'stall'], odds: 0.05, badAttempts: 2 },
  stock: { faults: ['throttle'], odds: 1, badAttempts: 1 },
};

/**
 * What goes wrong with one attempt (from 1) at one path, if anything. It does not depend on the order in which
 * requests arrive, so a slow machine meets the same faults as a fast one.
 */
export function plannedFault(service: ServiceName, path: string, attempt: number): Fault | undefined {
  const { faults, odds, badAttempts } = tempers[service];
  const key = `${service}${path} ${attempt}`;
  if (attempt > badAttempts || roll(`whether ${key}`) >= odds) return undefined;
  return faults[Math.floor(roll(`which ${key}`) * faults.length)];
}
