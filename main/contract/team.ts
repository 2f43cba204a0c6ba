import { z } from "zod";
import { line } from "./session.ts";
import { Credentials, NewPassword, StaffRole } from "./terminal.ts";

export const NewStaff = z.object({
  name: Credentials.shape.name,
  role: StaffRole,
  password: NewPassword,
});
export type NewStaff = z.infer<typeof NewStaff>;

export const StaffChange = z
  .object({ role: StaffRole.optional(), disabled: z.boolean().optional() })
  .refine(
    ({ role, disabled }) => role !== undefined || disabled !== undefined,
    "Give role or disabled",
  );
export type StaffChange = z.infer<typeof StaffChange>;

export const PasswordReset = z.object({ password: NewPassword });
export const PasswordChange = PasswordReset.extend({ current: Credentials.shape.password });

export interface StaffEntry {
  readonly id: string;
  readonly name: string;
  readonly role: StaffRole;
  readonly createdAtMs: number;
  readonly disabled: boolean;
}

export interface StaffList {
  readonly staff: readonly StaffEntry[];
  readonly ownId: string;
}

export const NewKey = z.object({ name: line(64) });

export interface KeyEntry {
  readonly id: string;
  readonly name: string;
  readonly createdAtMs: number;
  readonly revokedAtMs: number | null;
}

export interface KioskEntry {
  readonly id: string;
  readonly lane: string;
  readonly pairedAtMs: number;
  readonly pairedByCode: boolean;
  /** To the minute. */
  readonly seenAtMs: number | null;
  readonly connected: boolean;
}

export const PAIRING_CODE_DIGITS = 8;

export const PairingCodeEntry = z.object({
  code: z
    .string()
    .transform((typed) => typed.replace(/[\s-]/g, ""))
    .refine(
      (code) => code.length === PAIRING_CODE_DIGITS && /^\d+$/.test(code),
      `A pairing code has ${PAIRING_CODE_DIGITS} digits`,
    ),
});

export interface IssuedPairingCode {
  readonly code: string;
  readonly lane: string;
  readonly expiresAtMs: number;
  /** The page to open on the new kiosk. Null while other machines cannot reach the verifier. */
  readonly kioskUrl: string | null;
}
