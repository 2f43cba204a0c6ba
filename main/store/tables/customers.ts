export interface CustomerTables {
  /** An imported account has no PIN until its first phone is enrolled. */
  accounts: {
    id: string;
    name: string;
    pin_hash: string | null;
    created_at_ms: number;
    full_name: string | null;
    email: string | null;
    telephone: string | null;
    /** The name and the details as a search compares them. Null until a search has filled it in. */
    search_text: string | null;
  };
  phones: { id: string; account_id: string; created_at_ms: number };
  cards: {
    id: string;
    card_hash: string;
    account_id: string;
    last_four: string;
    created_at_ms: number;
  };
}
