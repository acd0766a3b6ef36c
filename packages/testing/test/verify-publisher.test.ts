import { Multi, Schedulers } from 'mutiny-ts';
import type { Publisher, ReactiveStreamsSubscriber } from 'mutiny-ts';
import { verifyPublisher, VirtualScheduler } from 'mutiny-ts/testing';
import type { PublisherRule, VerifyOptions } from 'mutiny-ts/testing';
import { Counting, handWritten } from './support/hand-written-publisher.js';

const ALL_RULES = '1.1 1.2 1.3 1.4 1.5 1.6 1.7 1.8 1.9 3.2 3.3 3.4 3.5 3.6 3.7 3.8 3.9 3.12 3.13 3.17'.split(' ');

class Failing extends Counting {
  complete() {
    this.fail(new Error('broken'));
  }
}

/** Sends each item from a task of its own. */
const stepping = (defer: (task: () => void) => unknown) =>
  class extends Counting {
    drain() {
      if (this.emitting) return;
      this.emitting = true;
      defer(() => {
        const emits = this.canEmit();
        if (emits) this.emit();
        this.emitting = false;
        if (!this.closed && this.sent === this.length) this.complete();
        else if (emits) this.drain();
      });
    }
  };

const verify = (Kind: typeof Counting, options?: VerifyOptions) =>
  verifyPublisher((n) => handWritten(n, Kind), { failing: () => handWritten(1, Failing), ...options });

/** The message of the rejection. These publishers need no real time, so a silent one is given up on early. */
const complaint = (Kind: typeof Counting, options?: VerifyOptions): Promise<string> =>
  verify(Kind, { timeout: 40, ...options }).then(
    () => 'it passed',
    (error) => error.message,
  );

const brokenRules = (message: string) => [...message.matchAll(/^Rule ([\d.]+):/gm)].map((match) => match[1]);

afterEach(() => jest.useRealTimers());

describe('a correct publisher', () => {
  it('passes every rule', async () => {
    expect(await verify(Counting)).toEqual({ passed: ALL_RULES, skipped: {} });
  });

  it('needs no options, and is told what was left out', async () => {
    const { skipped } = await verifyPublisher((n) => handWritten(n));
    expect(skipped).toEqual({ '1.4': 'there is no failing publisher in the options' });
  });

  it.each([
    ['promises', (task: () => void) => Promise.resolve().then(task)],
    ['the event loop', setImmediate],
    ['real timers', (task: () => void) => Schedulers.timer.schedule(task)],
  ])('passes when it runs on %s', async (_name, defer) => {
    expect((await verify(stepping(defer))).passed).toEqual(ALL_RULES);
  });

  it('passes on virtual time', async () => {
    const scheduler = new VirtualScheduler();
    const hourly = stepping((task) => scheduler.schedule(task, '1h'));
    expect((await verify(hourly, { scheduler })).passed).toEqual(ALL_RULES);
  });

  it('passes under fake timers', async () => {
    jest.useFakeTimers();
    expect((await verify(stepping((task) => Promise.resolve().then(task)))).passed).toEqual(ALL_RULES);
  });

  it('may call onSubscribe later', async () => {
    class Late extends Counting {
      start() {
        setImmediate(() => super.start());
      }
    }
    expect((await verify(Late)).passed).toEqual(ALL_RULES);
  });

  it("may use this library's method names", async () => {
    await verifyPublisher((n) => ({
      subscribe: ({ onSubscribe, onItem, onFailure, onCompletion }) =>
        new Counting({ onSubscribe, onNext: onItem, onError: onFailure, onComplete: onCompletion }, n).start(),
    }));
  });

  it('may refuse a second subscriber', async () => {
    await verifyPublisher((n): Publisher<number> => {
      let taken = false;
      return {
        subscribe(subscriber) {
          const subscription = new Counting(subscriber, n);
          const refused = (subscription.closed = taken);
          taken = true;
          subscription.start();
          if (refused) subscriber.onError(new Error('taken'));
        },
      };
    });
  });

  it('is never asked for more than maxLength', async () => {
    const lengths = new Set<number>();
    const { skipped } = await verifyPublisher((n) => (lengths.add(n), handWritten(n)), { maxLength: 1 });
    expect([...lengths].sort()).toEqual([0, 1]);
    expect(Object.keys(skipped)).toEqual(['1.4', '1.8', '3.3', '3.12']);
  });

  it('may drop what was not requested only if it is said to be hot', async () => {
    const dropping = (n: number) => Multi.createFrom().range(0, n).onOverflow().drop();
    await verifyPublisher(dropping, { hot: true });
    await expect(verifyPublisher(dropping)).rejects.toThrow('Rule 3.8');
  });

  it('may emit inside onSubscribe, unless the test is strict', async () => {
    expect(await complaint(Counting, { strict: true })).toContain('onNext came while onSubscribe was running');
  });
});

const kept: ReactiveStreamsSubscriber<number>[] = [];

class Recursive extends Counting {
  drain() {
    this.emitting = false;
    super.drain();
  }
}

class DeafToCancel extends Counting {
  cancel() {}
}

class Hoarding extends Counting {
  start() {
    kept.push(this.subscriber);
    super.start();
  }
}

// prettier-ignore
const BROKEN: [rule: PublisherRule, fault: string, Kind: typeof Counting, options?: VerifyOptions][] = [
  ['1.1', 'sends one item too many', class extends Counting {
    demand = 1;
  }],
  ['1.1', 'sends one item too many, on a timer', class extends stepping(setTimeout) {
    demand = 1;
  }, { timeout: '1s' }],
  ['1.2', 'pads the stream to meet the demand', class extends Counting {
    complete() {
      if (this.demand > 0 && this.demand < 10) this.emit();
      super.complete();
    }
  }],
  ['1.3', 'sends an item from inside onNext', Recursive],
  ['1.4', 'completes in place of failing', Counting, { failing: () => handWritten(1) }],
  ['1.5', 'never completes', class extends Counting {
    complete() {}
  }],
  ['1.6', 'throws at a request after the end', class extends Counting {
    request(n: number) {
      if (this.closed && this.sent === this.length) throw new Error('ended');
      super.request(n);
    }
  }],
  ['1.7', 'completes twice', class extends Counting {
    complete() {
      super.complete();
      super.complete();
    }
  }],
  ['1.8', 'ignores cancel', DeafToCancel],
  ['1.9', 'completes an empty stream without onSubscribe', class extends Counting {
    start() {
      if (this.length === 0) this.complete();
      else super.start();
    }
  }],
  ['1.9', 'throws from subscribe', class extends Counting {
    start() {
      throw new Error('closed');
    }
  }],
  ['1.9', 'does nothing', class extends Counting {
    start() {}
  }],
  ['3.2', 'loses a request from inside onNext', class extends Counting {
    add(n: number) {
      if (!this.emitting) super.add(n);
    }
  }],
  ['3.3', 'recurses once for each item', Recursive],
  ['3.4', 'blocks in request', class extends Counting {
    request(n: number) {
      jest.advanceTimersByTime(5_000);
      super.request(n);
    }
  }],
  ['3.5', 'throws from cancel', class extends Counting {
    cancel() {
      super.cancel();
      throw new Error('cannot close');
    }
  }],
  ['3.6', 'starts again at a request after a cancel', class extends Counting {
    request(n: number) {
      if (this.sent < this.length) this.closed = false;
      super.request(n);
    }
  }],
  ['3.7', 'fails the stream at a second cancel', class extends Counting {
    cancels = 0;
    cancel() {
      if (++this.cancels === 2) this.fail(new Error('cancelled twice'));
      super.cancel();
    }
  }],
  ['3.8', 'replaces the demand in place of adding to it', class extends Counting {
    add(n: number) {
      this.demand = n;
    }
  }],
  ['3.9', 'ignores a request for 0', class extends Counting {
    request(n: number) {
      if (n !== 0) super.request(n);
    }
  }],
  ['3.9', 'throws at a negative request', class extends Counting {
    request(n: number) {
      if (n < 0) throw new RangeError('negative');
      super.request(n);
    }
  }],
  ['3.12', 'ignores cancel under unbounded demand', class extends Counting {
    cancel() {
      if (this.demand !== Infinity) super.cancel();
    }
  }],
  ['3.13', 'keeps its subscribers', Hoarding],
  ['3.17', 'counts demand in 32 bits', class extends Counting {
    add(n: number) {
      this.demand = (this.demand + n) | 0;
    }
  }],
];

describe('a broken publisher', () => {
  it.each(BROKEN)('breaks rule %s if it %s', async (...[rule, , Kind, options]) => {
    if (rule === '3.4') jest.useFakeTimers();
    expect(brokenRules(await complaint(Kind, options))).toContain(rule);
  });

  it('is in the table for every rule', () => {
    expect([...new Set(BROKEN.map(([rule]) => rule))]).toEqual(ALL_RULES);
  });

  it('is told each rule, what happened, and the signals', async () => {
    const message = await complaint(Recursive);
    expect(message).toMatch(/^The publisher breaks Reactive Streams rules 1\.3, 3\.3\.\n/);
    expect(message).toContain(
      'Rule 1.3: one signal at a time.\n' +
        '  With a publisher of 4 items, onNext came while onNext was running.\n' +
        '    onSubscribe()\n    -> request(1)\n    onItem(0)\n',
    );
  });

  it('is stopped if it neither ends nor heeds a cancel', async () => {
    const endless = () => handWritten(Infinity, DeafToCancel);
    await expect(verifyPublisher(endless, { timeout: 40 })).rejects.toThrow('Rule 3.12');
  });

  it('passes once its rule is skipped, with the reason in the report', async () => {
    const skip = { '3.13': 'it keeps a list for an audit' };
    expect((await verify(Hoarding, { skip })).skipped).toEqual(skip);
  });
});

it.each<[unknown, unknown, string]>([
  [handWritten(1), {}, 'factory must be a function'],
  [() => [1], {}, "a factory's result must be a publisher, with a subscribe method; got [1]"],
  [handWritten, { maxItems: 1 }, "an option must be one of 'failing'"],
  [handWritten, { maxLength: -1 }, 'maxLength must be a whole number, 0 or more; got -1'],
  [handWritten, { skip: ['3.13'] }, 'skip must be rules with reasons'],
  [handWritten, { skip: { '2.1': 'why' } }, "a rule to skip must be one of '1.1'"],
  [handWritten, { skip: { '1.1': '' } }, 'the reason to skip rule 1.1 must be a string'],
  [handWritten, { scheduler: Schedulers.timer }, 'scheduler must be a VirtualScheduler'],
])('rejects bad arguments with advice (%#)', async (factory, options, message) => {
  await expect(verifyPublisher(factory as any, options as any)).rejects.toThrow(message);
});
