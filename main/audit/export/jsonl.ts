import { createHash } from "node:crypto";
import type { ChainReport } from "../../contract/audit-proof.ts";
import type { Store } from "../../store/open.ts";
import type { DescribedRow } from "../browse/rows.ts";
import { openEvidence } from "../chain/evidence.ts";
import { shopIdOf } from "../chain/evidence-key.ts";
import { Inspection } from "../chain/inspection.ts";
import type { Row } from "../chain/log-rows.ts";
import type { MarkedRow } from "../chain/marks.ts";
import { reportOn } from "../chain/report.ts";
import { readSeal } from "../chain/seal.ts";
import { signLine } from "../chain/signed-line.ts";
import { type Watch, watchedPages } from "../chain/verify.ts";
import { isoTime, shopClock } from "./shop-clock.ts";
import { keyIdOf, STATEMENT_TYPE, type Statement } from "./statement.ts";

/** Nothing can be signed, since the rows that were written are not the rows that were checked. */
export class LogChanged extends Error {
  constructor() {
    super("Rows were removed or changed during the export, perhaps by retention. Export again.");
  }
}

interface JsonlOptions extends Watch {
  readonly about: Pick<Statement, "shop" | "timeZone" | "exportedAtMs" | "filter">;
  onReport(report: ChainReport): void;
}

function isSame(checked: Row, written: Row): boolean {
  const fields = Object.keys(checked) as (keyof Row)[];
  return fields.every((field) => String(checked[field]) === String(written[field]));
}

/** Checks the whole log in step with the rows, so that the signature never vouches for a forged one. */
export async function* jsonlChunks(
  batches: AsyncIterable<readonly DescribedRow[]>,
  store: Store,
  dataDir: string,
  options: JsonlOptions,
): AsyncGenerator<string> {
  const clock = shopClock(options.about.timeZone);
  const digest = createHash("sha256");
  const evidence = await openEvidence(store, dataDir);
  try {
    const inspection = new Inspection(store, evidence);
    const pages = watchedPages(store, inspection, options);
    let [page, at]: [readonly MarkedRow[], number] = [[], 0];
    let [rows, firstSeq] = [0, Number.POSITIVE_INFINITY];
    for await (const batch of batches) {
      let text = "";
      for (const row of batch) {
        // Rows up to the anchor are in no page. They are a finding of their own.
        while (row.seq > inspection.anchor.seq && (page[at]?.row.seq ?? -Infinity) < row.seq) {
          if (++at < page.length) continue;
          const next = await pages.next();
          if (next.done) throw new LogChanged();
          [page, at] = [next.value, 0];
        }
        const checked = page[at]?.row;
        if (row.seq > inspection.anchor.seq && !(checked && isSame(checked, row)))
          throw new LogChanged();
        const time = clock(row.at_ms);
        text += `${JSON.stringify({ ...row, time: time && isoTime(time) })}\n`;
        firstSeq = Math.min(firstSeq, row.seq);
        rows++;
      }
      digest.update(text);
      yield text;
    }
    for await (const _page of pages);
    const log = reportOn(inspection, evidence);
    const seal = await readSeal(store);
    const removedToSeq = Math.max(log.removedToSeq, typeof seal === "string" ? 0 : seal.anchor.seq);
    if (log.status !== "broken" && firstSeq <= removedToSeq) throw new LogChanged();
    options.onReport(log);
    const shopId = shopIdOf(store);
    const statement: Statement = {
      type: STATEMENT_TYPE,
      version: 1,
      keyId: keyIdOf(store.keys.audit),
      ...options.about,
      ...(shopId !== null && { shopId }),
      rows,
      sha256: digest.digest("hex"),
      log,
    };
    yield `${signLine(store.keys.audit, statement)}\n`;
  } finally {
    await evidence.file.close();
  }
}
