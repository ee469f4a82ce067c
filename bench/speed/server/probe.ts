// Loaded into the server with `--import`. It does nothing until the benchmark sends a message.
import { measureLive } from "../../live-memory.js";

process.on("message", () => process.send?.(measureLive()));
// The channel closes however the benchmark ends, and the server must not outlive it.
process.on("disconnect", () => process.kill(process.pid, "SIGTERM"));
