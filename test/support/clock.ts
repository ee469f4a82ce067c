/** A clock that a test sets, and that ticks once a reading so that no two writes share an instant. */
export function createClock(start = "2024-05-15T12:00:00Z") {
  let time = Date.parse(start);
  return {
    now: () => time++,
    advance(milliseconds: number) {
      time += milliseconds;
    },
  };
}
