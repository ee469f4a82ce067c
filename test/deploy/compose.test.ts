import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadConfig } from "../../src/config/load-config.js";
import { lacksProgram } from "../support/servers/programs.js";
import { copyProject, readProject, setUpProject } from "./compose.js";

describe.skipIf(lacksProgram("docker-compose"))("the Compose project", () => {
  it("has no passwords until they are made", async () => {
    await expect(readProject(copyProject())).rejects.toThrow("run ./setup.sh first");
  });

  it("makes private passwords that differ between projects, and never replaces them", async () => {
    const folder = copyProject();
    const first = (await setUpProject(folder)).services.postgres.environment;

    expect(first.POSTGRES_PASSWORD).toMatch(/^[0-9a-f]{48}$/);
    expect(statSync(join(folder, ".env")).mode & 0o077).toBe(0);
    expect((await setUpProject(folder)).services.postgres.environment).toEqual(first);
    expect((await setUpProject()).services.postgres.environment).not.toEqual(first);
  });

  it("points the replicas at its own stores, with their passwords", async () => {
    const { services, configs } = await setUpProject();
    const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = services.postgres.environment;
    const [user, password] = services.neo4j.environment.NEO4J_AUTH?.split("/") ?? [];
    const env = services["astrocyte-1"].environment;

    expect(loadConfig({ file: configs.astrocyte?.file, env }).config).toMatchObject({
      database_url: `postgresql://${POSTGRES_USER}:${POSTGRES_PASSWORD}@postgres:5432/${POSTGRES_DB}`,
      vector_store_config: {
        url: "http://qdrant:6333",
        api_key: services.qdrant.environment.QDRANT__SERVICE__API_KEY,
      },
      graph_store_config: { uri: "bolt://neo4j:7687", user, password },
    });
  });

  it("publishes only the replicas, on loopback, and confines them", async () => {
    const { services } = await setUpProject();

    for (const replica of [services["astrocyte-1"], services["astrocyte-2"]]) {
      expect(replica).toMatchObject({ ports: [{ host_ip: "127.0.0.1" }], read_only: true });
      expect(replica.user).toMatch(/^[1-9]/);
    }
    for (const store of [services.postgres, services.qdrant, services.neo4j]) {
      expect(store).toMatchObject({ ports: [], image: expect.stringMatching(/:v?\d+\.\d+/) });
    }
    expect(services.qdrant.environment.QDRANT__TELEMETRY_DISABLED).toBe("true");
    expect(services.neo4j.environment.NEO4J_dbms_usage__report_enabled).toBe("false");
  });
});
