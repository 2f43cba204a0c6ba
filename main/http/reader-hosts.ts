import { randomUUID } from "node:crypto";
import type { Reader } from "../scanners/find-readers.ts";
import type { Context } from "../sessions/context.ts";
import type { Cluster } from "../store/postgres/cluster.ts";
import { notify } from "../store/postgres/notices.ts";
import { inShop, shopKey } from "../store/shop-scope.ts";

/** Several looks. After it, the readers of a verifier that has died are no longer listed. */
const REPORT_MS = 10_000;
/** A third of the time for which a verifier goes on looking. */
const ASK_AGAIN_MS = 20_000;
const WANTED = "readers wanted";

export interface ReportedReader extends Pick<Reader, "id" | "serialId" | "name" | "kind"> {
  readonly remedy: string | null;
  readonly lastScanAtMs: number | null;
}

/** What is plugged into one verifier's machine. */
export interface ReaderReport {
  readonly remedy: string | null;
  readonly readers: readonly ReportedReader[];
}

/** Lets a page at any verifier use the readers of those whose home is the page's shop. */
export class ReaderHosts {
  readonly #id = randomUUID();
  readonly #context: Context;
  readonly #cluster: Cluster;
  /** By shop. It only saves notices. */
  readonly #askedAtMs = new Map<string, number>();

  constructor(context: Context, cluster: Cluster) {
    this.#context = context;
    this.#cluster = cluster;
  }

  /** Calls `look` whenever a page of the home shop wants readers. The result stops it. */
  onWanted(look: () => void): Promise<() => void> {
    const wanted = inShop(this.#cluster.homeShop, () => shopKey(WANTED));
    return this.#cluster.link.listen((notice) => notice === wanted && look());
  }

  async want(): Promise<void> {
    const { store, now } = this.#context;
    const notice = shopKey(WANTED);
    if (Math.abs(now() - (this.#askedAtMs.get(notice) ?? 0)) < ASK_AGAIN_MS) return;
    await notify(store.db, this.#cluster, notice);
    this.#askedAtMs.set(notice, now());
  }

  /** In the home shop. */
  async publish(report: ReaderReport): Promise<void> {
    const { store, now } = this.#context;
    const row = { report: JSON.stringify(report), until_ms: Math.floor(now() + REPORT_MS) };
    await store.db
      .insertInto("all_reader_hosts")
      .values({ id: this.#id, ...row })
      .onConflict((conflict) => conflict.columns(["shop_id", "id"]).doUpdateSet(row))
      .execute();
  }

  /** Those of the current shop's other verifiers. */
  async others(): Promise<ReaderReport[]> {
    const { store, now } = this.#context;
    const rows = await store.db
      .selectFrom("reader_hosts")
      .select("report")
      .where("id", "!=", this.#id)
      .where("until_ms", ">", Math.floor(now()))
      .orderBy("id")
      .execute();
    return rows.map(({ report }) => JSON.parse(report));
  }
}
