import { expect, test } from "vitest";
import { eventually } from "../support/eventually.js";
import { createDatabase } from "../support/servers/postgres.js";
import { sharedServer } from "../support/servers/shared.js";
import { createEngineSite } from "./engine-site.js";
import { outage } from "./word-engine.js";

const postgres = sharedServer("postgres");

test.skipIf(!postgres)(
  "a replica holds back the engine's answers for another's forget, and delivers it",
  async () => {
    const { engine, start } = await createEngineSite({ reflect: true });
    const config = { database_url: postgres && (await createDatabase(postgres)) };
    const first = await start(config);
    const second = await start(config);
    const bankId = "main";
    await first.client.retain({ bankId, content: "Ada lives in Ghent." });
    await first.client.retain({ bankId, content: "The code is 4711.", tags: ["secret"] });
    engine.faults.forgetMemories = outage;
    await first.client.forget({ bankId, tags: ["secret"] });
    await first.close();

    const reflect = () => second.client.reflect({ bankId, query: "Where does Ada live?" });
    expect(await reflect()).toMatchObject({ extractive: true, degraded: ["engine"] });
    engine.faults = {};
    await eventually(reflect).toMatchObject({ extractive: false, answered: true, degraded: [] });
    expect(engine.texts()).toEqual(["Ada lives in Ghent."]);
  },
);
