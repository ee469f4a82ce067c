// Loaded with `node --expose-gc --import`. At exit it writes the process's peaks to $MEMORY_REPORT.
import { writeFileSync } from "node:fs";
import { measureLive } from "./live-memory.js";

/** Each sample costs a full collection, which is what makes it a measure of live data. */
const SAMPLE_INTERVAL_MS = 5000;

let peakLive = 0;

function sample(): void {
  peakLive = Math.max(peakLive, measureLive());
}

setInterval(sample, SAMPLE_INTERVAL_MS).unref();
// A server lets go of its indexes as it stops. Its own listener is added later, and so runs after.
process.once("SIGTERM", sample);
process.on("exit", () => {
  sample();
  const peakResident = process.resourceUsage().maxRSS * 1024;
  writeFileSync(String(process.env.MEMORY_REPORT), JSON.stringify({ peakResident, peakLive }));
});
