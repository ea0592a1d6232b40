import { jest } from "@jest/globals";
import { Deadline } from "../../../src/runtime/core/deadline.js";

let stalledMs, expired;
/** The clock moves on, and no timer can run. */
const stall = (ms) => (stalledMs += ms);
const start = (ms) => new Deadline(ms, () => expired++);

beforeEach(() => {
  [stalledMs, expired] = [0, 0];
  jest.useFakeTimers({ doNotFake: ["performance"] });
  jest
    .spyOn(performance, "now")
    .mockImplementation(() => Date.now() + stalledMs);
});
afterEach(() => {
  jest.restoreAllMocks();
  jest.useRealTimers();
});

function expectExpiryIn(ms) {
  const before = expired;
  jest.advanceTimersByTime(ms - 1);
  expect(expired).toBe(before);
  jest.advanceTimersByTime(1);
  expect([expired, jest.getTimerCount()]).toEqual([before + 1, 0]);
}

test.each([1, 7, 800, 1001, 2 ** 35])(
  "an idle process waits %d ms exactly",
  (ms) => {
    start(ms);
    expectExpiryIn(ms);
  },
);

test("a restart gives the whole time again, even after expiry", () => {
  const deadline = start(800);
  jest.advanceTimersByTime(750);
  deadline.restart();
  expectExpiryIn(800);
  deadline.restart();
  expectExpiryIn(800);
});

test("a stall is not counted", () => {
  start(800);
  stall(5000);
  expectExpiryIn(800);
});

test("a stall at the very end is followed by time to listen", () => {
  start(800);
  jest.advanceTimersByTime(799);
  stall(50);
  expectExpiryIn(101);
});

test("a process that is always busy gives up in the end", () => {
  start(800);
  for (let turn = 0; turn < 11; turn++) {
    expect(expired).toBe(0);
    stall(1000);
    jest.advanceTimersToNextTimer();
  }
  expect(expired).toBe(1);
});

test("one that is cleared or infinite never expires", () => {
  start(800).clear();
  start(Infinity);
  jest.advanceTimersByTime(2 ** 36);
  expect(expired).toBe(0);
});

test("what is left counts waiting in full, and a stall as one eighth", () => {
  const deadline = start(800);
  jest.advanceTimersByTime(250);
  expect(deadline.leftMs).toBe(550);
  jest.advanceTimersByTime(50);
  stall(5000);
  expect(deadline.leftMs).toBe(400);
});
