import type { ImportState } from "../../contract/customer-import.ts";
import type { Actor } from "../events.ts";
import type { InAllShops } from "./cluster.ts";

interface Card {
  card_hash: string;
  last_four: string;
}

interface ShopTables {
  /** One row for each long poll that waits. */
  kiosk_polls: { id: string; kiosk_id: string; until_ms: number };
  /** One row for each verifier that is looking for the shop's readers. The report is JSON. */
  reader_hosts: { id: string; report: string; until_ms: number };
  /** `scan` and `enrolment_card` are JSON, and hold no card's number. */
  lane_scans: {
    lane: string;
    version: number;
    scan: string | null;
    scan_at_ms: number | null;
    enrolment_card: string | null;
  };
  card_handles: Card & { handle: string; until_ms: number };
  /** Cards to link once an enrolment has succeeded. */
  enrolment_cards: Card & { session_id: string; actor: Actor };
  /** Each manager's latest. `reading` is JSON. */
  customer_imports: {
    id: string;
    actor: Actor;
    state: ImportState["state"];
    reading: string;
    until_ms: number;
  };
}

type WholeTables = { [Name in keyof ShopTables as `all_${Name}`]: InAllShops<ShopTables[Name]> };

/** What a lone verifier keeps in memory of its kiosks, readers and imports. */
export interface ClusterCounterTables extends ShopTables, WholeTables {
  import_batches: {
    import_id: string;
    position: number;
    done: boolean;
    /** JSON. */
    counts: string;
    sealed: Buffer;
  };
}
