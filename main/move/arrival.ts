import { isDeepStrictEqual } from "node:util";
import { sql } from "kysely";
import { moveEvidence } from "../audit/chain/move-evidence.ts";
import { verifyAuditLog } from "../audit/chain/verify.ts";
import type { ChainReport } from "../contract/audit-proof.ts";
import { transition } from "../sessions/machine.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { auditSession } from "../sessions/step.ts";
import { appendAudit } from "../store/audit.ts";
import { FormerKeys, sealKeyFile } from "../store/postgres/former-keys.ts";
import { addShop } from "../store/postgres/shops.ts";
import type { Db, Schema } from "../store/schema.ts";
import { findOpenSessions, updateSession } from "../store/sessions.ts";
import { CHAIN_SETTINGS } from "../store/settings.ts";
import { type Chain, requireEmptyShop } from "./chain.ts";
import { type Copy, columnList } from "./copying.ts";
import type { Plan } from "./plan.ts";
import { type Advance, counter, type MoveWatch, rowsIn, weightOf } from "./progress.ts";
import type { Source } from "./source.ts";
import { SETTINGS } from "./tables.ts";
import { dropWaiting } from "./waiting-tables.ts";

/** The server copies them by itself. This only sets how often there is progress to show. */
const STEP_ROWS = 10_000;

/** What arrived is not what was sent. */
export class CopyMismatch extends Error {}

export interface Arrival {
  readonly source: Source;
  readonly plan: Plan;
  readonly copies: readonly Copy[];
  /** On the source's audit log. */
  readonly report: ChainReport;
}

async function addRows({ db, cluster }: Chain, copy: Copy, advance: Advance): Promise<void> {
  const step = Math.ceil(STEP_ROWS / weightOf(copy.name));
  let added = 0;
  for (let after = 0; after < copy.rows; after += step) {
    const { numAffectedRows } = await sql`insert into ${sql.id(copy.name)} (${columnList(copy)})
      select ${columnList(copy)} from ${sql.id(cluster.schema, copy.waitsIn)}
      where place > ${after} and place <= ${after + step} order by place`.execute(db);
    added += Number(numAffectedRows);
    advance(copy.name, Number(numAffectedRows));
  }
  if (added !== copy.rows)
    throw new CopyMismatch(`${added} of the ${copy.rows} rows of ${copy.name} arrived.`);
}

async function addSettings(tx: Db, source: Source, { chainSettings }: Plan): Promise<void> {
  for (const setting of [...source.rowsOf<Schema["settings"]>(SETTINGS)]) {
    if (chainSettings.includes(setting.name))
      await tx.insertInto("chain_settings").values(setting).execute();
    else if (!CHAIN_SETTINGS.some((name) => name === setting.name))
      await tx.insertInto("settings").values(setting).execute();
  }
}

/** With the keys as a verifier will find them. */
async function checkLog(chain: Chain, arrival: Arrival, watch: MoveWatch): Promise<void> {
  const formerKeys = new FormerKeys(chain.db, chain.keys, arrival.plan.shop);
  await formerKeys.all();
  const store = { ...chain, keys: formerKeys.keys, formerKeys };
  const found = await verifyAuditLog(store, arrival.source.dataDir, {
    onProgress: (progress) => watch.onProgress("Checking", progress),
  });
  if (isDeepStrictEqual({ ...found, summary: "" }, { ...arrival.report, summary: "" })) return;
  throw new CopyMismatch(
    `The copy's audit log does not verify as the shop's does. ${found.summary}`,
  );
}

/** As the next start on SQLite would have. Their secrets went with the verifier that had them. */
async function expireOpenSessions(tx: Db, nowMs: number): Promise<void> {
  const input = { type: "expired", reason: "verifier-restarted" } as const;
  for (const open of await findOpenSessions<SessionRecord>(tx)) {
    const session = transition(open, input, nowMs);
    if (!session) continue;
    await updateSession(tx, session);
    const { state, reason } = session;
    for (const event of [input, { type: "state-changed", state, reason } as const])
      await auditSession(tx, session, event, "verifier", nowMs);
  }
}

/** One transaction: verifiers see the whole shop, counted and verified, or nothing of it. */
export function arrive(chain: Chain, arrival: Arrival, watch: MoveWatch): Promise<void> {
  const { source, plan, copies } = arrival;
  const { shop, otherKeys, renames } = plan;
  return chain.db.transaction().execute(async (tx) => {
    // The planner takes the tables for as small as they were, and would read all of one for each key.
    await sql`set local enable_seqscan = off`.execute(tx);
    await requireEmptyShop(tx, shop);
    await addShop(tx, shop, Date.now());
    await tx
      .insertInto("moves")
      .values({
        shop,
        moved_at_ms: Date.now(),
        source_digest: plan.sourceDigest,
        sealed_keys: otherKeys ? await sealKeyFile(chain.keys, shop, source.keyFile) : null,
      })
      .execute();
    const advance = counter(watch, "Adding", copies);
    for (const copy of copies) await addRows({ ...chain, db: tx }, copy, advance);
    await addSettings(tx, source, plan);
    await moveEvidence(source, source.dataDir, tx);
    await checkLog({ ...chain, db: tx }, arrival, watch);
    await expireOpenSessions(tx, Date.now());
    const event = { type: "shop-moved", rows: rowsIn(copies), renamed: renames.size } as const;
    await appendAudit(tx, { event, actor: "command-line", atMs: Date.now() });
    await dropWaiting(tx, chain.cluster.schema, shop);
  });
}
