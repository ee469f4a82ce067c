// `npm start`: sets the clone up, then serves in this same process, so that signals reach the server.
import "./setup.js";

process.argv.splice(2, 0, "serve");
await import("../dist/src/cli/main.js");
