import { ON_POSTGRES } from "../../support/data-folder.ts";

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

/** For what belongs to one machine. In a chain, even those who may ask are told that it is not theirs. */
export const unlessInChain = (status: number): number => (ON_POSTGRES ? 409 : status);
