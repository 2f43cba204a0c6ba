import { execFile } from "node:child_process";
import { once } from "node:events";
import { realpath } from "node:fs/promises";
import { connect, createServer, type Socket } from "node:net";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { enrolledCustomer } from "../../http/customer.ts";
import { ScriptedAnalyst } from "../../http/scripted-analyst.ts";
import {
  askPostgres,
  POSTGRES_BIN,
  type PostgresServer,
  startPostgres,
} from "../../support/postgres.ts";
import { lacksPostgres } from "../../support/requirements.ts";
import { emptyFolder, removeFolder, startTestVerifier } from "../../support/verifier.ts";
import { grainpass } from "./chain.ts";

/** Stands between a verifier and the server. `silence` is the loss of that machine, which says no goodbye. */
async function startRelay(url: string) {
  const target = new URL(url);
  const pairs: [Socket, Socket][] = [];
  const relay = createServer((near) => {
    const far = connect(Number(target.port), target.hostname);
    for (const socket of [near, far]) socket.on("error", () => undefined);
    near.pipe(far).pipe(near);
    pairs.push([near, far]);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  return {
    url: Object.assign(new URL(url), { port: relay.address().port }).href,
    /** New connections get through, as to a standby that has taken over. */
    silence(): void {
      for (const [near, far] of pairs) {
        near.unpipe(far);
        far.unpipe(near).destroy();
      }
    },
    close(): void {
      for (const socket of pairs.flat()) socket.destroy();
      relay.close();
    },
  };
}

describe.skipIf(lacksPostgres())("the loss of PostgreSQL's machine", () => {
  let postgres: PostgresServer;
  let dataDir: string;

  beforeAll(async () => {
    [postgres, dataDir] = [await startPostgres(["fsync=off"]), await emptyFolder()];
  });
  afterAll(() => Promise.all([postgres.close(), removeFolder(dataDir)]));

  async function verifierOn(database: string) {
    const verifier = await startTestVerifier({ dataDir, database, analyst: new ScriptedAnalyst() });
    onTestFinished(() => verifier.close());
    return verifier;
  }

  it("leaves no request hanging on a silent connection, and the session goes on", async () => {
    const relay = await startRelay(postgres.url);
    onTestFinished(relay.close);
    const verifier = await verifierOn(relay.url);
    const ada = await enrolledCustomer(verifier);
    const session = await ada.begin();
    await ada.shoot(session);
    relay.silence();
    await expect(verifier.staff.cancel(session.id)).rejects.toThrow("503 database-unavailable");
    expect((await fetch(`${verifier.staffUrl}/readyz`)).status).toBe(200);
    expect((await ada.shoot(session)).state).toBe("approved");
    expect(verifier.logLines.filter((line) => line.includes("-failed"))).toEqual([]);
  });

  it("is made good by a dump and the key file", async () => {
    const original = await verifierOn(postgres.url);
    const ada = await enrolledCustomer(original);
    const { id, receipt } = await ada.buy();
    const [dump, database] = [join(dataDir, "dump"), new URL("/restored", postgres.url).href];
    // The folder may hold links to the server's programs alone.
    const programs = dirname(await realpath(join(POSTGRES_BIN, "initdb")));
    const tool = (name: string, ...args: string[]) =>
      promisify(execFile)(join(programs, name), args);
    await tool("pg_dump", "--format=custom", `--file=${dump}`, postgres.url);
    await original.close();
    await askPostgres(postgres.url, "create database restored");
    await tool("pg_restore", "--single-transaction", `--dbname=${database}`, dump);

    ada.verifier = await verifierOn(database);
    expect((await ada.verifier.staff.session(id)).receipt).toBe(receipt);
    expect((await ada.buy()).state).toBe("approved");
    const flags = [`--data=${dataDir}`, `--database=${database}`];
    expect(await grainpass("audit", "verify", "--all-shops", ...flags)).toContain("is intact");
  });
});
