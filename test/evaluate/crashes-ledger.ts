import { isFinal, type PhoneSession, type Session } from "../../main/contract/session.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { auditRows, firstBrokenSeq } from "../store/audit-chain.ts";
import type { Serving } from "../support/serve-process.ts";
import { ON_POSTGRES, query } from "../support/verifier.ts";

/** What the verifier has told anyone, kept outside it. */
export class Ledger {
  readonly #told = new Map<string, Session | PhoneSession>();

  readonly told = (id: string, reply: Session | PhoneSession): void => {
    this.#told.set(id, reply);
  };

  /** A session without photos: many writes in little time. */
  async churn({ staff, certificate }: Serving): Promise<void> {
    const session = await staff.start({ kind: "enrol", account: "passer-by", lane: "2" });
    this.told(session.id, session);
    this.told(session.id, await new PhoneClient(certificate).claim(session.phoneUrl));
    this.told(session.id, await staff.cancel(session.id));
  }

  /** Holds the data folder, and the verifier that now serves it, to all that was told. */
  async audit(
    dataDir: string,
    { staff }: Serving,
  ): Promise<{ figures: Record<string, number>; violations: string[] }> {
    const violations: string[] = [];
    let lost = 0;
    for (const [id, told] of this.#told) {
      const now = await staff.session(id).catch(() => null);
      const kept = isFinal(told.state)
        ? now?.state === told.state
        : (now?.version ?? 0) >= told.version;
      if (kept && (now?.state !== "approved" || now.receipt)) continue;
      lost++;
      violations.push(`${id} was told as ${told.state}, and is now ${now?.state ?? "missing"}.`);
    }
    const approved = query<{ id: string }>(
      dataDir,
      "select id from sessions where state = 'approved'",
    ).map(({ id }) => id);
    const rows = auditRows(dataDir);
    const recorded = rows
      .filter(
        ({ event, detail }) => event === "state-changed" && JSON.parse(detail).state === "approved",
      )
      .map((row) => row.session_id);
    const unrecorded = approved.filter((id) => !recorded.includes(id)).length;
    if (unrecorded > 0 || recorded.length !== approved.length)
      violations.push(`${approved.length} approvals have ${recorded.length} audit rows.`);
    const broken = firstBrokenSeq(rows);
    if (broken !== null) violations.push(`The audit chain breaks at row ${broken}.`);
    // Only SQLite is written by the process that was killed.
    if (!ON_POSTGRES) {
      const [integrity] = query<{ integrity_check: string }>(dataDir, "pragma integrity_check");
      if (integrity?.integrity_check !== "ok") violations.push("The database is damaged.");
    }
    const results = [...this.#told.values()].filter(({ state }) => isFinal(state));
    const figures = {
      "Results acknowledged": results.length,
      "Approvals acknowledged": results.filter(({ state }) => state === "approved").length,
      Lost: lost,
      "Approvals stored": approved.length,
      "Without an audit row": unrecorded,
      "Audit rows verified": broken === null ? rows.length : broken - 1,
    };
    return { figures, violations };
  }
}
