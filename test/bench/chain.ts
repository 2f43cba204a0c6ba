import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Session } from "../../main/contract/session.ts";
import { askPostgres, type PostgresServer } from "../support/postgres.ts";
import { FRAME_12MP, simulatedCamera } from "./camera.ts";
import { figure, heading } from "./output.ts";
import { postgresCpuMs, withPostgres } from "./postgres.ts";
import { type Served, withServer, withServerIn } from "./served.ts";
import { type Answer, Shopper, type Shot } from "./shopper.ts";
import { median } from "./timing.ts";

const [WARM_UP, PURCHASES, AT_ONCE] = [4, 24, 12];
/** A fingerprint is refined within this time of its approval, and that counts too. */
const SETTLE_MS = 1_500;
const IDLE_MS = 5_000;
/** What stays of a purchase. */
const LASTING = ["audit_events", "sessions", "session_index", "challenges"];

/** Sends each photo to another verifier than the last, which is the dearest way. */
class RoamingShopper extends Shopper {
  readonly #origins: readonly string[];
  readonly #sent = new Map<string, number>();

  constructor(verifiers: readonly Served[]) {
    super(verifiers[0], simulatedCamera(FRAME_12MP));
    this.#origins = verifiers.map(({ phoneUrl }) => phoneUrl);
  }

  override upload({ session, photo }: Shot): Promise<Answer> {
    const turn = this.#sent.get(session.id) ?? this.#sent.size;
    this.#sent.set(session.id, turn + 1);
    const phoneUrl =
      this.#origins[turn % this.#origins.length] + new URL(session.phoneUrl).pathname;
    return super.upload({ session: { ...session, phoneUrl }, photo });
  }
}

async function gauge(verifiers: readonly Served[], server?: PostgresServer) {
  let verifiersMs = 0;
  for (const verifier of verifiers) verifiersMs += (await verifier.read()).cpuMs;
  const [bytes] = server
    ? await askPostgres<{ logged: number; kept: number }>(
        server.url,
        `select pg_current_wal_lsn() - '0/0' as logged,
          (select sum(pg_total_relation_size(name)) from unnest($1::regclass[]) as name) as kept`,
        LASTING,
      )
    : [];
  const databaseMs = server ? (postgresCpuMs(server) ?? Number.NaN) : 0;
  return { atMs: performance.now(), verifiersMs, databaseMs, ...bytes };
}

/** Only the uploads are timed: each round's photos are taken beforehand. */
async function burstMs(shopper: Shopper): Promise<number> {
  let open: Session[] = [];
  while (open.length < AT_ONCE) open.push(await shopper.begin());
  let ms = 0;
  while (open.length > 0) {
    const shots: Shot[] = [];
    for (const session of open) shots.push(await shopper.shoot(session));
    const startMs = performance.now();
    const answers = await Promise.all(shots.map((shot) => shopper.upload(shot)));
    ms += performance.now() - startMs;
    const failed = answers.find(({ reply }) => !["capturing", "approved"].includes(reply.state));
    if (failed) throw new Error(`A purchase ended in ${failed.reply.state}.`);
    open = open.filter((_, at) => answers[at].reply.state === "capturing");
  }
  return ms;
}

async function measure(verifiers: readonly Served[], server?: PostgresServer): Promise<void> {
  const shopper = new RoamingShopper(verifiers);
  await shopper.enrol();
  await shopper.buy(WARM_UP);
  await sleep(SETTLE_MS);
  const idle = await gauge(verifiers, server);
  await sleep(IDLE_MS);
  const before = await gauge(verifiers, server);
  const verdicts = await shopper.buy(PURCHASES);
  await sleep(SETTLE_MS);
  const after = await gauge(verifiers, server);
  if (verdicts.some(({ reply }) => reply.state !== "approved"))
    throw new Error("A purchase was not approved.");

  // The simulated phone takes seconds for a photo, in which the verifiers only look at the clock.
  const idleShare = (of: string) => (before[of] - idle[of]) / (before.atMs - idle.atMs);
  const spent = (of: string) =>
    (after[of] - before[of] - idleShare(of) * (after.atMs - before.atMs)) / PURCHASES;
  const [ownMs, databaseMs] = [spent("verifiersMs"), spent("databaseMs")];
  figure("verdict, median", `${median(verdicts.map(({ ms }) => ms)).toFixed(0)} ms`);
  const idlePercent = (100 * idleShare("verifiersMs")) / verifiers.length;
  figure("an idle verifier", `${idlePercent.toFixed(1)} % of a core`);
  figure("processor time of a purchase, verifiers", `${ownMs.toFixed(0)} ms`);
  if (Number.isNaN(databaseMs))
    figure("verifications a second on a core", "unavailable: not Linux");
  else {
    if (server) figure("  and PostgreSQL", `${databaseMs.toFixed(0)} ms`);
    figure("verifications a second on a core", (1000 / (ownMs + databaseMs)).toFixed(2));
  }
  const perSecond = (1000 * AT_ONCE) / (await burstMs(shopper)) / availableParallelism();
  figure(`  by the clock, ${AT_ONCE} at once, uploads only`, perSecond.toFixed(2));
  if (!server) return;
  const each = (of: string) => (after[of] - before[of]) / PURCHASES;
  figure("write-ahead log of a purchase", `${(each("logged") / 1e6).toFixed(1)} MB`);
  figure("rows and indexes that stay of it", `${(each("kept") / 1e3).toFixed(0)} kB`);
}

export async function benchChain(scratch: string): Promise<void> {
  heading(`What ${PURCHASES} purchases at 12 MP cost: one verifier on SQLite`);
  await withServer(scratch, [], (served) => measure([served]));
  heading("The same with two verifiers on PostgreSQL, which take a purchase's photos in turn");
  await withPostgres(scratch, (dataDir, server) =>
    withServerIn(dataDir, [], (first) =>
      withServerIn(dataDir, [], (second) => measure([first, second], server)),
    ),
  );
}
