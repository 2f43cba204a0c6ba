import { hash } from "node:crypto";
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { sql } from "kysely";
import { checkpointPath } from "../../main/audit/chain/checkpoint-file.ts";
import { readSeal } from "../../main/audit/chain/seal.ts";
import { Signer, type SignerOptions } from "../../main/audit/chain/signer.ts";
import { verifyAuditLog } from "../../main/audit/chain/verify.ts";
import { appendAudit } from "../../main/store/audit.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import { ON_POSTGRES } from "../support/data-folder.ts";
import { removeFolder, temporaryFolder } from "../support/verifier.ts";

/** A data folder's log without a verifier, and what someone who can write to its database does to it. */
export class TestLog implements SignerOptions {
  readonly store: Store;
  readonly dataDir: string;
  nowMs = Date.now();
  #added = 0;
  #savedLines: string[] = [];

  private constructor(store: Store, dataDir: string) {
    this.store = store;
    this.dataDir = dataDir;
  }

  static async open(fill?: (dataDir: string) => Promise<unknown>): Promise<TestLog> {
    const dataDir = await temporaryFolder();
    await fill?.(dataDir);
    const log = new TestLog(await openStore(dataDir), dataDir);
    if (!ON_POSTGRES) await log.run("pragma synchronous = off");
    return log;
  }

  now = (): number => this.nowMs;

  /** The checkpoints, each with its line feed. */
  async lines(): Promise<string[]> {
    if (!ON_POSTGRES)
      return (await readFile(checkpointPath(this.dataDir), "utf8")).split(/(?<=\n)/);
    const rows = await this.run("select line from audit_checkpoints order by number");
    return rows.map(({ line }) => `${line}\n`);
  }

  async writeLines(lines: readonly string[]): Promise<void> {
    if (!ON_POSTGRES) {
      await mkdir(dirname(checkpointPath(this.dataDir)), { recursive: true });
      return writeFile(checkpointPath(this.dataDir), lines);
    }
    await this.run("delete from audit_checkpoints");
    const rows = lines.map((line, index) => ({ number: index + 1, line: line.trimEnd() }));
    await this.store.db.insertInto("audit_checkpoints").values(rows).execute();
  }

  async removeCheckpoints(): Promise<void> {
    if (ON_POSTGRES)
      await this.run("delete from audit_checkpoints", "delete from audit_checkpoints_before");
    else await rm(dirname(checkpointPath(this.dataDir)), { recursive: true, force: true });
  }

  /** The checkpoints that were set aside when `epoch` began. */
  async linesBefore(epoch: number): Promise<string[]> {
    const path = checkpointPath(this.dataDir).replace(/jsonl$/, `before-${epoch}.jsonl`);
    if (!ON_POSTGRES) return (await readFile(path, "utf8")).split(/(?<=\n)/);
    const rows = await this.run(
      `select line from audit_checkpoints_before where epoch = ${epoch} order by number`,
    );
    return rows.map(({ line }) => `${line}\n`);
  }

  async run(...statements: string[]) {
    let rows = [];
    for (const statement of statements)
      ({ rows } = await sql.raw(statement).execute(this.store.db));
    return rows;
  }

  dropTriggers() {
    const names = ["update", "delete", "replace"];
    return this.run(
      ...names.map((name) => this.#dropTrigger(`audit_events_no_${name}`, "audit_events")),
    );
  }

  #dropTrigger(name: string, table: string): string {
    const on = ON_POSTGRES ? ` on ${this.store.cluster.schema}.${table}` : "";
    return `drop trigger if exists ${name}${on}`;
  }

  /** As a full disk would. The result ends that. */
  async refuseSeals(): Promise<() => Promise<unknown>> {
    if (ON_POSTGRES) {
      await this.run(
        "create function fail() returns trigger language plpgsql as $$ begin raise 'full'; end $$",
        `create trigger is_full before update on ${this.store.cluster.schema}.settings
          execute function fail()`,
      );
    } else {
      await this.run(
        "create temp trigger is_full before update on settings begin select raise(abort, 'full'); end",
      );
    }
    return () => this.run(this.#dropTrigger("is_full", "settings"));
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
    // A signer on PostgreSQL knows the log only from its turns, and takes one before its first row.
    if (ON_POSTGRES && (await readSeal(this.store)) !== "absent") await signer.sign();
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
      await this.run(`create table saved_${table} as select * from ${table}`);
    this.#savedLines = await this.lines();
  }

  /** Back to what `save` found, but without the triggers. */
  async reset(): Promise<void> {
    await this.dropTriggers();
    for (const table of ["audit_events", "settings"])
      await this.run(`delete from ${table}`, `insert into ${table} select * from saved_${table}`);
    await this.removeCheckpoints();
    await this.writeLines(this.#savedLines);
  }

  async close(): Promise<void> {
    await this.store.db.destroy();
    await removeFolder(this.dataDir);
  }
}
