export const ROLES = [
  "nobody",
  "manager",
  "cashier",
  "auditor",
  "key",
  "kiosk",
  "other kiosk",
  "owner",
  "other phone",
] as const;
export type Role = (typeof ROLES)[number];

export const STAFF: Role[] = ["manager", "cashier", "key"];
export const KIOSKS: Role[] = ["kiosk", "other kiosk"];
export const OFFICE: Role[] = ["manager", "auditor"];
export const MANAGER: Role[] = ["manager"];

/** By method and route: who gets past its guard, and the status that they then get. */
export type Rows = Record<string, readonly [readonly Role[], number]>;
