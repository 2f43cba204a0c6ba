import { expect } from "vitest";
import { isFinal, type SessionState } from "../../../main/contract/session.ts";
import { firstBrokenSeq } from "../../store/audit-chain.ts";
import type { Pair } from "../pair.ts";
import { grainpass } from "./chain.ts";

export interface Recorded {
  readonly state: SessionState;
  readonly photosAccepted: number;
  /** The final states that its audit rows name. */
  readonly endings: readonly string[];
  count(event: string): number;
}

/** Each session as the tables have it, by id. */
export async function readLedger(pair: Pair): Promise<Map<string, Recorded>> {
  const rows = await pair.sql("select session_id, event, detail from audit_events order by seq");
  const bySession = Map.groupBy(rows, (row) => row.session_id);
  const sessions = await pair.sql("select id, state, record from sessions");
  return new Map(
    sessions.map(({ id, state, record }) => {
      const own = bySession.get(id) ?? [];
      const endings = own
        .filter(({ event }) => event === "state-changed")
        .map(({ detail }) => JSON.parse(detail).state)
        .filter(isFinal);
      const count = (name: string): number => own.filter(({ event }) => event === name).length;
      return [id, { state, photosAccepted: JSON.parse(record).photosAccepted, endings, count }];
    }),
  );
}

/** By the tests' own hashing and by the built `audit verify`, once all is signed. Gives the rows. */
export async function expectSoundChain(pair: Pair): Promise<number> {
  const rows = await pair.sql("select * from audit_events order by seq");
  expect(firstBrokenSeq(rows)).toBeNull();
  const verify = async (): Promise<object> =>
    JSON.parse(await grainpass("audit", "verify", "--json", `--data=${pair.both.dataDir}`));
  await expect
    .poll(verify, { timeout: 60_000, interval: 500 })
    .toMatchObject({ status: "intact", rows: rows.length, unsignedRows: 0 });
  return rows.length;
}

export function tally(names: readonly string[]): Record<string, number> {
  const groups = Object.entries(Object.groupBy(names, (name) => name));
  return Object.fromEntries(groups.map(([name, { length }]) => [name, length]));
}
