import { integers } from '../fixtures.mjs';

const COUNT = 200_000;

const orderOf = (id) => ({ id, status: id % 4 === 0 ? 'open' : 'paid', price: 1 + (id % 97), quantity: 1 + (id % 5) });

const isPaid = (order) => order.status === 'paid';
const toInvoice = (order) => ({ id: order.id, amount: order.price * order.quantity });
const isLarge = (invoice) => invoice.amount >= 50;
const amountOf = (invoice) => invoice.amount;
const addAmount = (balance, amount) => balance + amount;
const add = (a, b) => a + b;

/** The sum of the running balances, by a plain loop that shares no step with the versions. */
function sumOfBalances() {
  let balance = 0;
  let sum = 0;
  for (let id = 0; id < COUNT; id++) {
    const { status, price, quantity } = orderOf(id);
    if (status === 'open' || price * quantity < 50) continue;
    balance += price * quantity;
    sum += balance;
  }
  return sum;
}

// The scan of mutiny-ts, most and effect emits its seed first, and that of rxjs does not. A seed of 0 leaves the sum
// the same. node:stream has no scan.
export default {
  title: '200,000 records: filter, map, filter, map, scan, reduce',
  operations: COUNT,
  target: 1.5,
  input: () => integers(COUNT).map(orderOf),
  expected: sumOfBalances(),
  versions: {
    'mutiny-ts':
      ({ Multi }, orders) =>
      () =>
        Multi.createFrom()
          .iterable(orders)
          .filter(isPaid)
          .map(toInvoice)
          .filter(isLarge)
          .map(amountOf)
          .onItem()
          .scan(0, addAmount)
          .collect()
          .reduce(0, add),

    rxjs:
      ({ from, filter, map, scan, reduce, lastValueFrom }, orders) =>
      () =>
        lastValueFrom(
          from(orders).pipe(
            filter(isPaid),
            map(toInvoice),
            filter(isLarge),
            map(amountOf),
            scan(addAmount, 0),
            reduce(add, 0),
          ),
        ),

    most:
      ({ fromArray, filter, map, scan, reduce }, orders) =>
      () => {
        const invoices = map(toInvoice, filter(isPaid, fromArray(orders)));
        return reduce(add, 0, scan(addAmount, 0, map(amountOf, filter(isLarge, invoices))));
      },

    effect:
      ({ Effect, Stream }, orders) =>
      () =>
        Stream.fromArray(orders).pipe(
          Stream.filter(isPaid),
          Stream.map(toInvoice),
          Stream.filter(isLarge),
          Stream.map(amountOf),
          Stream.scan(() => 0, addAmount),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),

    generators:
      ({ filter, map, scan }, orders) =>
      async () => {
        const amounts = map(filter(map(filter(orders, isPaid), toInvoice), isLarge), amountOf);
        let sum = 0;
        for await (const balance of scan(amounts, 0, addAmount)) sum = add(sum, balance);
        return sum;
      },
  },
};
