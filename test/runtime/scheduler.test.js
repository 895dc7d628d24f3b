import { expect, test } from 'vitest';
import { nextTask } from '../../src/base/pause.ts';
import { Scheduler } from '../../src/runtime/scheduler.ts';

/** Three batches on one worker, and what happened to them, in order. */
async function eventsOf(options) {
  const events = [];
  let made = 0;
  await new Scheduler(3, {}).run({
    workers: [0],
    next() {
      if (made === 3) return undefined;
      events.push(`make ${made}`);
      return { runCount: 1, index: made++ };
    },
    async run(_, { index }) {
      events.push(`start ${index}`);
      for (let turn = 0; turn < 4; turn++) await nextTask();
      events.push(`end ${index}`);
      return index;
    },
    deliver: (index) => void events.push(`deliver ${index}`),
    ...options,
  });
  return events.join(', ');
}

test('a worker waits while its batch is delivered and the next is made', async () => {
  expect(await eventsOf({})).toBe(
    [0, 1, 2].map((index) => `make ${index}, start ${index}, end ${index}, deliver ${index}`).join(', '),
  );
});

test('the host can deliver the last batch and make the next while one runs', async () => {
  expect(await eventsOf({ overlaps: true, preparesNext: ({ index }) => index > 0 })).toBe(
    'make 0, start 0, end 0, make 1, start 1, deliver 0, make 2, end 1, start 2, deliver 1, end 2, deliver 2',
  );
});

test('a failure to make the next batch interrupts the one that runs, which is not delivered', async () => {
  const batches = [{ runCount: 1 }];
  const delivered = [];
  let interrupt;
  const running = new Scheduler(2, {}).run({
    workers: [0],
    next() {
      if (batches.length === 0) throw new Error('Too few nodes are left.');
      return batches.pop();
    },
    run: () => new Promise((resolve) => (interrupt = () => resolve('late'))),
    deliver: (result) => void delivered.push(result),
    preparesNext: () => true,
    interrupt: () => interrupt(),
  });
  await expect(running).rejects.toThrow('Too few nodes are left.');
  await nextTask();
  expect(delivered).toEqual([]);
});
