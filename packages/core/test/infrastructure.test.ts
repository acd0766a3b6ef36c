import { Infrastructure, Uni } from 'mutiny-ts';

const boom = new Error('boom');
const oops = new Error('oops');
const throwOops = (): never => {
  throw oops;
};

const failUnhandled = () =>
  Uni.createFrom()
    .failure(boom)
    .subscribe()
    .with(() => {});
const failLate = () =>
  Uni.createFrom()
    .emitter((emitter) => (emitter.complete(1), emitter.fail(boom)))
    .subscribe()
    .with(() => {});
const failCleanUp = () =>
  Uni.createFrom()
    .nothing()
    .eventually(throwOops)
    .subscribe()
    .with(() => {})
    .cancel();

beforeEach(() => jest.useFakeTimers());
afterEach(() => {
  Infrastructure.reset();
  jest.restoreAllMocks();
  jest.useRealTimers();
});

describe('by default', () => {
  it('an unhandled failure is thrown to the host, on a stack of its own', () => {
    failUnhandled();
    expect(() => jest.runAllTicks()).toThrow(boom);
  });

  it("a late failure is ignored, and a clean-up's goes to console.error", () => {
    const error = jest.spyOn(console, 'error').mockImplementation();
    failLate();
    failCleanUp();
    expect(error.mock.calls).toEqual([[expect.stringContaining('clean-up'), oops]]);
  });

  it('log writes to console.log', () => {
    const log = jest.spyOn(console, 'log').mockImplementation();
    Uni.createFrom()
      .item('a')
      .log()
      .subscribe()
      .with(() => {});
    expect(log.mock.calls).toEqual([['[--> Uni.0 | onSubscription()'], ["[--> Uni.0 | onItem('a')"]]);
  });
});

it('the dropped-failure handler is told the kind', () => {
  const handler = jest.fn();
  Infrastructure.setDroppedFailureHandler(handler);
  failLate();
  failCleanUp();
  expect(handler.mock.calls).toEqual([
    [boom, 'late'],
    [oops, 'clean-up'],
  ]);
});

it('what the dropped-failure handler throws is unhandled', () => {
  const handler = jest.fn();
  Infrastructure.setDroppedFailureHandler(throwOops);
  Infrastructure.setUnhandledFailureHandler(handler);
  failLate();
  expect(handler.mock.calls).toEqual([[oops]]);
});

it('what the unhandled-failure handler throws goes to the host', () => {
  Infrastructure.setUnhandledFailureHandler(throwOops);
  failUnhandled();
  expect(() => jest.runAllTicks()).toThrow(oops);
});

it('a chain that was built earlier follows the default scheduler, until reset', () => {
  const delayed = Uni.createFrom().item(1).onItem().delayIt().by(50);
  const schedule = jest.fn(() => ({ cancel() {} }));
  Infrastructure.setDefaultScheduler({ now: () => 0, schedule });
  delayed.subscribe().with(() => {});
  expect([schedule.mock.calls, jest.getTimerCount()]).toEqual([[[expect.any(Function), 50]], 0]);
  Infrastructure.reset();
  delayed.subscribe().with(() => {});
  expect([schedule.mock.calls.length, jest.getTimerCount()]).toEqual([1, 1]);
});
