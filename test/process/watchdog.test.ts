import { TICK_MS, Watchdog } from '../../lib/process/watchdog.ts';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** The milliseconds until the watchdog times out, if it does so within a minute. */
function timeToTimeout(watchdog, onTick = () => {}) {
  for (let elapsed = TICK_MS; elapsed <= 60_000; elapsed += TICK_MS) {
    jest.advanceTimersByTime(TICK_MS);
    onTick(elapsed);
    if (watchdog.hasTimedOut()) return elapsed;
  }
  return undefined;
}

test('the timeout runs from the last sign of life', () => {
  const watchdog = new Watchdog(1000, () => '');
  expect(timeToTimeout(watchdog, (elapsed) => elapsed <= 5000 && watchdog.touch())).toBe(6100);
});

test.each([
  ['a task that computes', 1000, () => String(Date.now())],
  ['a task whose CPU time is unknown', 1000, () => undefined],
  ['a timeout of 0', 0, () => ''],
])('%s never times out', (_, timeoutMs, cpuMark) => {
  expect(timeToTimeout(new Watchdog(timeoutMs, cpuMark))).toBeUndefined();
});

test('time in which the machine slept does not count', () => {
  const watchdog = new Watchdog(1000, () => '');
  jest.advanceTimersByTime(3_600_000);
  expect(timeToTimeout(watchdog)).toBe(1000);
});
