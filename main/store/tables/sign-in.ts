import type { SignInStage } from "../../contract/sign-in.ts";

export interface SignInTables {
  /** Apart from customers' phones, which any cashier can enrol. */
  staff_phones: {
    id: string;
    staff_id: string;
    browser_hash: string;
    email: string | null;
    /** Customers' fingerprints that share a pattern with this one, as a JSON array. */
    lookalike_ids: string;
    created_at_ms: number;
  };
  staff_fingerprints: { phone_id: string; width: number; height: number; sealed: Buffer };
  /** Only a code from the command line expires. */
  recovery_codes: { code_hash: string; staff_id: string; expires_at_ms: number | null };
  photo_sign_ins: {
    id: string;
    link_hash: string;
    /** Of the waiting browser's cookie, until that has been exchanged for a sign-in. */
    holder_hash: string | null;
    staff_id: string | null;
    account_id: string | null;
    state: SignInStage;
    expires_at_ms: number;
    record: string;
  };
}
