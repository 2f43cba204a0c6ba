import type { StaffRole } from "../../contract/terminal.ts";

export type TeamEvent =
  | { readonly type: "key-created"; readonly keyId: string; readonly name: string }
  | { readonly type: "staff-added"; readonly staffId: string; readonly role: StaffRole }
  | { readonly type: "signed-in" | "signed-out" | "sign-in-refused" | "manager-refused" }
  | { readonly type: "kiosk-paired"; readonly kioskId: string };
