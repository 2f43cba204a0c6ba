import { hash } from "node:crypto";
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { sql } from "kysely";
import { checkpointPath } from "../../main/audit/chain/checkpoint-reader.ts";
import { Signer, type SignerOptions } from "../../main/audit/chain/signer.ts";
import { verifyAuditLog } from "../../main/audit/chain/verify.ts";
import { appendAudit } from "../../main/store/audit.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import { removeFolder, temporaryFolder } from "../support/verifier.ts";

/** A data folder's log without a verifier, and what someone who can write to its database does to it. */
export class TestLog implements SignerOptions {
  readonly store: Store;
  readonly dataDir: string;
  nowMs = Date.now();
  #added = 0;
  #savedFile: Buffer | null = null;

  private constructor(store: Store, dataDir: string) {
    this.store = store;
    this.dataDir = dataDir;
  }

  static async open(fill?: (dataDir: string) => Promise<unknown>): Promise<TestLog> {
    const dataDir = await temporaryFolder();
    await fill?.(dataDir);
    const log = new TestLog(await openStore(dataDir), dataDir);
    await log.run("pragma synchronous = off");
    return log;
  }

  now = (): number => this.nowMs;

  get path(): string {
    return checkpointPath(this.dataDir);
  }

  async run(...statements: string[]) {
    let rows = [];
    for (const statement of statements)
      ({ rows } = await sql.raw(statement).execute(this.store.db));
    return rows;
  }

  dropTriggers() {
    const names = ["update", "delete", "replace"];
    return this.run(...names.map((name) => `drop trigger if exists audit_events_no_${name}`));
  }

  add(rows: number, atMs = this.nowMs): Promise<void> {
    return this.store.db.transaction().execute(async (tx) => {
      for (let row = 0; row < rows; row++) {
        const event = { type: "trial-cleared", photos: ++this.#added } as const;
        await appendAudit(tx, { event, actor: "command-line", atMs });
      }
    });
  }

  /** A verifier's run, from its start to a clean stop. */
  async runVerifier(rows = 0): Promise<void> {
    const signer = await Signer.open(this);
    await this.add(rows);
    await signer.finish();
  }

  verify() {
    return verifyAuditLog(this.store, this.dataDir);
  }

  async found(): Promise<string[]> {
    const { findings } = await this.verify();
    return findings.map(({ kind, seq, lastSeq }) =>
      seq === null ? kind : `${kind} ${seq}${lastSeq === seq ? "" : `-${lastSeq}`}`,
    );
  }

  swap(one: number, other: number) {
    return this.run(
      `update audit_events set seq = -seq where seq in (${one}, ${other})`,
      `update audit_events set seq = ${one + other} + seq where seq < 0`,
    );
  }

  /** Renumbers the rows from `seq` on. */
  shift(seq: number, by: number) {
    return this.run(
      `update audit_events set seq = -seq where seq >= ${seq}`,
      `update audit_events set seq = ${by} - seq where seq < 0`,
    );
  }

  insert(seq: number) {
    return this.run(
      `insert into audit_events values (${seq}, 1, 'signed-in', 'staff:x', null, null, null, '{}', '', '')`,
    );
  }

  /** Makes every hash hold again. */
  async rehash(): Promise<void> {
    const rows = await this.run("select * from audit_events order by seq");
    let previous = rows[0].seq === 1 ? "0".repeat(64) : rows[0].previous_hash;
    for (const { previous_hash, hash: stored, ...fields } of rows) {
      const own = hash("sha256", JSON.stringify([previous, ...Object.values(fields)]));
      if (own !== stored || previous !== previous_hash)
        await this.run(
          `update audit_events set previous_hash = '${previous}', hash = '${own}' where seq = ${fields.seq}`,
        );
      previous = own;
    }
  }

  async save(): Promise<void> {
    for (const table of ["audit_events", "settings"])
      await this.run(`create temp table saved_${table} as select * from ${table}`);
    this.#savedFile = await readFile(this.path).catch(() => null);
  }

  /** Back to what `save` found, but without the triggers. */
  async reset(): Promise<void> {
    await this.dropTriggers();
    for (const table of ["audit_events", "settings"])
      await this.run(`delete from ${table}`, `insert into ${table} select * from saved_${table}`);
    await rm(dirname(this.path), { recursive: true, force: true });
    if (!this.#savedFile) return;
    await mkdir(dirname(this.path));
    await writeFile(this.path, this.#savedFile);
  }

  async close(): Promise<void> {
    await this.store.db.destroy();
    await removeFolder(this.dataDir);
  }
}
