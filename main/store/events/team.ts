import type { StaffRole } from "../../contract/terminal.ts";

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
  | { readonly type: "signed-in" | "signed-out" | "sign-in-refused" | "manager-refused" }
  | { readonly type: "password-change-refused" }
  | { readonly type: "pairing-code-issued"; readonly expiresAtMs: number }
  | { readonly type: "pairing-code-refused" }
  | { readonly type: "kiosk-paired"; readonly kioskId: string; readonly byCode?: true }
  | { readonly type: "kiosk-revoked"; readonly kioskId: string };
