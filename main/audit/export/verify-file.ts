import { createHash, type KeyObject } from "node:crypto";
import type { FileHandle } from "node:fs/promises";
import { describeFinding } from "../../contract/audit-findings.ts";
import type { ChainReport, Finding } from "../../contract/audit-proof.ts";
import { readLines } from "../chain/lines.ts";
import { hashHolds, type Row } from "../chain/log-rows.ts";
import type { Point } from "../chain/records.ts";
import { countOfRows } from "../chain/report.ts";
import { readSignedLine } from "../chain/signed-line.ts";
import { keyIdOf, STATEMENT_TYPE, type Statement } from "./statement.ts";

const BYTE_ORDER_MARK = Buffer.from("\ufeff");
const [RETURN, BRACE] = [0x0d, 0x7b];

export interface FileReport {
  /** A sound file has the status that the log had when it was exported. */
  readonly status: ChainReport["status"];
  readonly summary: string;
  readonly firstBrokenSeq: number | null;
  readonly rows: number;
  /** Null unless the signature holds. */
  readonly statement: Statement | null;
}

/** Follows the rows' own hashes, which can name a row where the signature only says that one differs. */
class RowCheck {
  rows = 0;
  changed: Finding | null = null;
  /** Only in an export without a filter is this a fault. */
  gap: Finding | null = null;
  #previous: Point | null = null;

  add(bytes: Buffer): void {
    this.rows++;
    const expected = this.#previous && this.#previous.seq + 1;
    const row = parseRow(bytes);
    if (!row) this.#note("changed", expected);
    else if (row.seq === expected && row.previous_hash !== this.#previous?.hash)
      this.#note("changed", expected - 1);
    else if (!hashHolds(row)) this.#note("changed", row.seq);
    else if (expected !== null && row.seq < expected) {
      this.#note("reordered", row.seq);
      if (this.gap?.seq === row.seq) this.gap = null;
    } else if (expected !== null && row.seq > expected)
      this.gap ??= { kind: "removed", seq: expected, lastSeq: row.seq - 1 };
    this.#previous = row;
  }

  first(whole: boolean): Finding | null {
    const { changed, gap } = this;
    if (!whole || !gap) return changed;
    return changed && (changed.seq ?? 0) <= (gap.seq ?? 0) ? changed : gap;
  }

  #note(kind: Finding["kind"], seq: number | null): void {
    if (seq !== null) this.changed ??= { kind, seq, lastSeq: seq };
  }
}

interface Expected {
  readonly key: KeyObject;
  readonly shopId: string | undefined;
}

function parseRow(bytes: Buffer): Row | null {
  try {
    const row = JSON.parse(bytes.toString()) as Row;
    return Number.isInteger(row.seq) ? row : null;
  } catch {
    return null;
  }
}

function judge(
  { key, shopId }: Expected,
  lastLine: string,
  sha256: string,
  check: RowCheck,
): FileReport {
  const { rows } = check;
  const statement = readSignedLine<Statement>(key, STATEMENT_TYPE, lastLine);
  const first = statement && check.first(Object.keys(statement.filter).length === 0);
  const broken = (...sentences: string[]): FileReport => {
    const named = first ? [describeFinding(first)] : [];
    const summary = ["The export does not verify.", ...named, ...sentences].join("\n");
    return { status: "broken", summary, firstBrokenSeq: first?.seq ?? null, rows, statement };
  };
  if (!statement) {
    if (!lastLine.startsWith(`{"type":"${STATEMENT_TYPE}"`))
      return broken("It does not end with its signature: it was cut off, or added to.");
    if (lastLine.includes(keyIdOf(key))) return broken("Its signed last line was changed.");
    return broken("It was not signed with this key.");
  }
  if (shopId !== undefined && statement.shopId !== shopId) {
    const origin = statement.shopId ? `the shop "${statement.shopId}"` : "a shop outside any chain";
    return broken(`It is the log of ${origin}, and not of "${shopId}".`);
  }
  if (statement.rows !== rows)
    return broken(
      `It has ${countOfRows(rows)}, but was signed with ${countOfRows(statement.rows)}.`,
    );
  if (statement.sha256 !== sha256) return broken("Its rows are not the ones that were signed.");
  const { shop, exportedAtMs, filter, timeZone, log } = statement;
  if (first && log.status !== "broken" && log.status !== "acknowledged") return broken();
  const terms = Object.entries(filter).map(([name, value]) => `${name} ${value}`);
  const origin = statement.shopId ? `the shop "${statement.shopId}" (${shop})` : shop;
  const summary = [
    `The export is as it was signed: ${countOfRows(rows)} of ${origin}, ` +
      `exported ${new Date(exportedAtMs).toISOString()}.`,
    terms.length > 0 ? `Filter: ${terms.join(", ")} (${timeZone}).` : "It holds the whole log.",
    `At that time: ${log.summary}`,
  ].join("\n");
  return { status: log.status, summary, firstBrokenSeq: log.firstBrokenSeq, rows, statement };
}

/** Null if it is no JSON Lines at all. A byte order mark, CRLF and empty lines make no difference. */
export async function verifyExport(
  file: FileHandle,
  key: KeyObject,
  shopId?: string,
): Promise<FileReport | null> {
  const digest = createHash("sha256");
  const check = new RowCheck();
  let last: { bytes: Buffer; whole: boolean } | null = null;
  for await (let { bytes, whole } of readLines(file)) {
    if (!last && bytes.subarray(0, 3).equals(BYTE_ORDER_MARK)) bytes = bytes.subarray(3);
    if (bytes.at(-1) === RETURN) bytes = bytes.subarray(0, -1);
    if (bytes.length === 0) continue;
    if (!last && bytes[0] !== BRACE) return null;
    if (last) {
      digest.update(last.bytes).update("\n");
      check.add(last.bytes);
    }
    last = { bytes, whole };
  }
  return judge(
    { key, shopId },
    last?.whole ? last.bytes.toString() : "",
    digest.digest("hex"),
    check,
  );
}
