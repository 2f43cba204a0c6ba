import type { StaffRole } from "../../contract/terminal.ts";

export type SecondFactor = "photo" | "code" | "terminal";

export type TeamEvent =
  | { readonly type: "key-created"; readonly keyId: string; readonly name: string }
  | { readonly type: "key-revoked"; readonly keyId: string }
  | {
      readonly type: "staff-added" | "staff-role-changed";
      readonly staffId: string;
      readonly role: StaffRole;
    }
  | {
      readonly type: "staff-disabled" | "staff-enabled" | "password-reset" | "password-changed";
      readonly staffId: string;
    }
  /** `by` names what stood beside the password, for someone who needs more than that. */
  | { readonly type: "signed-in"; readonly by?: SecondFactor }
  | { readonly type: "signed-out" | "sign-in-refused" | "manager-refused" }
  | { readonly type: "password-change-refused" }
  | { readonly type: "pairing-code-issued"; readonly expiresAtMs: number }
  | { readonly type: "pairing-code-refused" }
  | { readonly type: "kiosk-paired"; readonly kioskId: string; readonly byCode?: true }
  | { readonly type: "kiosk-revoked"; readonly kioskId: string };
