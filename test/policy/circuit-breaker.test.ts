import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { CircuitOpenError, createCircuitBreaker } from "../../src/policy/circuit-breaker.js";
import { createGuardOptions } from "./guard-options.js";

const DOWN = new Error("connection refused");

beforeEach(() => {
  vi.useFakeTimers();
});

afterEach(() => {
  vi.useRealTimers();
});

function createBreaker(settings: object = {}) {
  const options = createGuardOptions({
    circuit_breaker: { failure_threshold: 1, recovery_timeout_seconds: 7, ...settings },
  });
  return { ...options, ...createCircuitBreaker(options) };
}

function createRestedBreaker(settings: object = {}) {
  const breaker = createBreaker(settings);
  breaker.admit().fail(DOWN);
  vi.advanceTimersByTime(7000);
  return breaker;
}

describe("a closed breaker", () => {
  it("opens after failure_threshold failures in a row", () => {
    const { admit } = createBreaker({ failure_threshold: 3 });
    admit().fail(DOWN);
    admit().fail(DOWN);
    admit().succeed();
    admit().fail(DOWN);
    admit().fail(DOWN);
    admit().release();
    admit().fail(DOWN);
    expect(admit).toThrow("The circuit breaker of the_dependency is open");
  });
});

describe("an open breaker", () => {
  it("refuses calls for recovery_timeout_seconds", () => {
    const { admit } = createBreaker();
    admit().fail(DOWN);
    vi.advanceTimersByTime(6999);
    expect(admit).toThrow(CircuitOpenError);
    vi.advanceTimersByTime(1);
    expect(admit).not.toThrow();
  });

  it("is not moved by calls that began before it opened", () => {
    const { admit, events } = createBreaker();
    const lateSuccess = admit();
    const lateFailure = admit();
    admit().fail(DOWN);
    lateSuccess.succeed();
    vi.advanceTimersByTime(7000);
    admit();
    lateFailure.fail(DOWN);
    expect(events()).toEqual(["circuit_breaker_opened", "circuit_breaker_half_open"]);
  });
});

describe("a half-open breaker", () => {
  it.each([1, 3])("refuses calls beyond a half_open_max_calls of %i", (most) => {
    const { admit } = createRestedBreaker({ half_open_max_calls: most });
    Array.from({ length: most }, admit);
    expect(admit).toThrow(CircuitOpenError);
  });

  it("closes on a success, and logs each change with the dependency's name", () => {
    const { admit, logged } = createRestedBreaker({ half_open_max_calls: 1 });
    admit().succeed();
    expect(() => Array.from({ length: 5 }, admit)).not.toThrow();
    expect(logged).toMatchObject([
      {
        event: "circuit_breaker_opened",
        data: { dependency: "the_dependency", cause: DOWN.message },
      },
      { event: "circuit_breaker_half_open", data: { dependency: "the_dependency" } },
      { event: "circuit_breaker_closed", data: { dependency: "the_dependency" } },
    ]);
  });

  it("reopens on one failure, for a whole new rest", () => {
    const { admit } = createBreaker({ failure_threshold: 2 });
    admit().fail(DOWN);
    admit().fail(DOWN);
    vi.advanceTimersByTime(7000);
    admit().fail(DOWN);
    vi.advanceTimersByTime(6999);
    expect(admit).toThrow(CircuitOpenError);
    vi.advanceTimersByTime(1);
    expect(admit).not.toThrow();
  });

  it("gives an abandoned trial's place to one other call", () => {
    const { admit } = createRestedBreaker({ half_open_max_calls: 1 });
    const abandoned = admit();
    abandoned.release();
    abandoned.release();
    admit();
    expect(admit).toThrow(CircuitOpenError);
  });
});
