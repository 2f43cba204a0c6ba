export interface CustomerTables {
  /** An imported account has no PIN until its first phone is enrolled. */
  accounts: { id: string; name: string; pin_hash: string | null; created_at_ms: number };
  phones: { id: string; account_id: string; created_at_ms: number };
  cards: {
    id: string;
    card_hash: string;
    account_id: string;
    last_four: string;
    created_at_ms: number;
  };
}
