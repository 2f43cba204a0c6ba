import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { writePlaceFile } from "../../main/store/place.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { askPostgres, dropDatabase, newDatabase } from "../support/postgres.ts";
import {
  FIRST_RUN,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";

/** Gives each origin in turn. */
function takingTurns(origins: readonly string[]): () => string {
  let calls = 0;
  return () => origins[calls++ % origins.length];
}

/** The same path at another verifier. */
export const at = (origin: string, url: string): string =>
  origin + url.slice(new URL(url).origin.length);

/** Sends each of its requests to the next verifier. */
export function alternatingStaff(verifiers: readonly TestVerifier[], key?: string): StaffClient {
  const next = takingTurns(verifiers.map(({ staffUrl }) => staffUrl));
  return new (class extends StaffClient {
    override send(...request: Parameters<StaffClient["send"]>): Promise<Response> {
      Object.assign(this, { url: next() });
      if (this.headers.origin) this.headers.origin = this.url;
      return super.send(...request);
    }
  })(verifiers[0].staffUrl, key);
}

function alternatingPhone(verifiers: readonly TestVerifier[]): PhoneClient {
  const next = takingTurns(verifiers.map(({ phoneUrl }) => phoneUrl));
  return new (class extends PhoneClient {
    override send(method: "GET" | "POST", url: string, body?: Uint8Array): Promise<unknown> {
      return super.send(method, at(next(), url), body);
    }
  })(verifiers[0].certificate);
}

export interface Pair {
  readonly database: string;
  readonly verifiers: readonly [TestVerifier, TestVerifier];
  readonly analysts: readonly [ScriptedAnalyst, ScriptedAnalyst];
  /** Stands for both: its till and its phones alternate between them. */
  readonly both: TestVerifier;
  /** Signed in, in the first shop. It alternates too. */
  readonly manager: StaffClient;
  /** Reads or writes the tables, with the rows of all shops. */
  sql<Row>(text: string, ...values: unknown[]): Promise<Row[]>;
  close(): Promise<void>;
}

/** Two verifiers in this process, on an empty chain. They share a folder for the sake of its certificate. */
export async function startPair(extra: object = {}, server?: string): Promise<Pair> {
  const [dataDir, database] = [await temporaryFolder(), await newDatabase(server)];
  await writePlaceFile(dataDir, { database });
  const analysts = [0, 1].map(() => Object.assign(new ScriptedAnalyst(), extra));
  const verifiers = [
    await startTestVerifier({ dataDir, analyst: analysts[0] }),
    await startTestVerifier({ dataDir, analyst: analysts[1] }),
  ] as const;
  const manager = alternatingStaff(verifiers);
  await manager.call("POST", "/first-run", FIRST_RUN);
  const both = {
    ...verifiers[0],
    staff: alternatingStaff(verifiers, verifiers[0].key),
    newBrowser: () => alternatingPhone(verifiers),
    advance(ms: number): void {
      for (const verifier of verifiers) verifier.advance(ms);
    },
  };
  return {
    database,
    verifiers,
    analysts,
    both,
    manager,
    sql: (text, ...values) => askPostgres(database, text, ...values),
    async close(): Promise<void> {
      await Promise.all(verifiers.map((verifier) => verifier.close()));
      await Promise.all([dropDatabase(database), removeFolder(dataDir)]);
    },
  };
}
