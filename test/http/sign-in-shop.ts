import { afterAll, beforeAll } from "vitest";
import { OfficeWorker, PASSWORD, setHosts } from "../support/sign-in.ts";
import {
  addColleague,
  FIRST_RUN,
  jam,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

export interface Colleague {
  readonly id: string;
  readonly worker: OfficeWorker;
  /** Where they are signed in. */
  readonly office: StaffClient;
}

/** One verifier for a file's tests, with its hosts set and a manager who has no phone. */
export class SignInShop {
  readonly analyst = new ScriptedAnalyst();
  verifier: TestVerifier;
  boss: StaffClient;
  #dataDir: string;
  #colleagues = 0;

  constructor() {
    beforeAll(async () => {
      this.#dataDir = await temporaryFolder();
      await this.#start("/first-run", FIRST_RUN);
      await setHosts(this.boss);
    });
    afterAll(() => this.verifier.close().finally(() => removeFolder(this.#dataDir)));
  }

  async #start(path: string, body: object): Promise<void> {
    this.verifier = await startTestVerifier({ dataDir: this.#dataDir, analyst: this.analyst });
    this.boss = this.newPc();
    await this.boss.call("POST", path, body);
  }

  /** On other ports. */
  async restart(): Promise<void> {
    await this.verifier.close();
    await this.#start("/sign-in", FIRST_RUN.manager);
  }

  newPc(): StaffClient {
    return new StaffClient(this.verifier.staffUrl);
  }

  async colleague(role = "manager"): Promise<Colleague> {
    const worker = new OfficeWorker(this.verifier, `Kim${++this.#colleagues}`);
    await addColleague(this.#dataDir, worker.name, role);
    const office = this.newPc();
    await worker.enterPassword(office);
    return { id: worker.name.toLowerCase(), worker, office };
  }

  async enrolled(role = "manager"): Promise<Colleague> {
    const colleague = await this.colleague(role);
    await colleague.worker.enrol(colleague.office);
    return colleague;
  }

  removePhone(staffId: string, by = this.boss): Promise<void> {
    const path = `/office/sign-in/staff/${staffId}/remove-phone`;
    return by.call("POST", path, { password: PASSWORD });
  }

  rows(sql: string, ...values: unknown[]) {
    return query(this.#dataDir, sql, ...values);
  }

  /** All that was logged or audited, and the tables named, as text. */
  written(...tables: string[]): string {
    const rows = ["audit_events", ...tables].map((table) => this.rows(`select * from ${table}`));
    return JSON.stringify([this.verifier.logLines, rows]);
  }

  /** Makes a table refuse new rows while `work` runs. */
  async jammed(table: string, work: () => Promise<unknown>): Promise<void> {
    const unjam = await jam(this.#dataDir, table);
    await work().finally(unjam);
  }

  /** Runs `meanwhile` once the photo that `send` uploads has come to that job. */
  duringAnalysis<T>(
    send: () => Promise<T>,
    meanwhile: () => Promise<unknown>,
    job: "readWindow" | "compare" = "readWindow",
  ): Promise<T> {
    const { analyst } = this;
    analyst[job] = async (...input) => {
      delete analyst[job];
      await meanwhile();
      return analyst[job](...input);
    };
    return send();
  }
}
