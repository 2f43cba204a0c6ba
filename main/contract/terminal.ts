import { z } from "zod";
import { AccountName, Currency, KioskSession, Lane, line, Session } from "./session.ts";
import { OfficeSignIn } from "./sign-in.ts";

export const ApiError = z.object({ code: z.string(), message: z.string() });
export type ApiError = z.infer<typeof ApiError>;

export const MIN_PASSWORD_LENGTH = 10;

export const NewPassword = z
  .string()
  .min(MIN_PASSWORD_LENGTH, "Use at least 10 characters")
  .max(256);

export const Credentials = z.object({ name: line(64), password: z.string().min(1).max(256) });
export type Credentials = z.infer<typeof Credentials>;

export const Unlock = z.object({ account: AccountName, manager: Credentials });
export type Unlock = z.infer<typeof Unlock>;

export const Unlocked = z.object({ wasLocked: z.boolean() });
export type Unlocked = z.infer<typeof Unlocked>;

export const FirstRun = z.object({
  shopName: line(64),
  currency: Currency,
  /** A BCP 47 tag, which decides how amounts are written. */
  locale: line(35),
  manager: Credentials.extend({ password: NewPassword }),
});
export type FirstRun = z.infer<typeof FirstRun>;

function isLocale(tag: string): boolean {
  try {
    return Intl.getCanonicalLocales(tag).length === 1;
  } catch {
    return false;
  }
}

/** Every screen would fail to write an amount in a malformed locale. */
export const CheckedFirstRun = FirstRun.refine(({ locale }) => isLocale(locale), {
  path: ["locale"],
  message: "Use a BCP 47 tag, such as en-GB",
});

export const Shop = z.object({ name: z.string(), currency: Currency, locale: z.string() });
export type Shop = z.infer<typeof Shop>;

export const StaffRole = z.enum(["manager", "cashier", "auditor"]);
export type StaffRole = z.infer<typeof StaffRole>;

/** What the sign-in page needs to know. */
export const SignInState = z.discriminatedUnion("status", [
  z.object({ status: z.literal("first-run") }),
  z.object({ status: z.literal("signed-out") }),
  z.object({ status: z.literal("photo-needed"), signIn: OfficeSignIn }),
  z.object({
    status: z.literal("signed-in"),
    shop: Shop.extend({ timeZone: z.string() }),
    staff: z.object({ name: z.string(), role: StaffRole }),
  }),
]);
export type SignInState = z.infer<typeof SignInState>;

/** The shop of a chain that a page is for. */
export interface ChainShop {
  readonly id: string;
  /** Null until it is set up. */
  readonly name: string | null;
  /** Whether its office also looks after what the whole chain shares. */
  readonly first: boolean;
  /** Whether this browser may do its first run. */
  readonly maySetUp: boolean;
}

/** The reply to `GET /api/v1/sign-in`. */
export type SignInPage = SignInState & { readonly chainShop?: ChainShop };

/** A lane as its cashier sees it. */
export const LaneState = z.object({
  version: z.int(),
  /** Whether a kiosk window of its own shows this lane. If not, the cashier's page stands in. */
  kioskConnected: z.boolean(),
  /** The oldest open session, else the one that ended last. */
  session: Session.nullable(),
});
export type LaneState = z.infer<typeof LaneState>;

export const KioskPairing = z.object({ lane: Lane });

/** The room that the kiosk has for a challenge, in device pixels. */
export const KioskDisplay = z.object({
  width: z.int().min(480).max(16_384),
  height: z.int().min(480).max(16_384),
});
export type KioskDisplay = z.infer<typeof KioskDisplay>;

export const KioskState = z.object({
  version: z.int(),
  shop: Shop,
  lane: z.string(),
  /** Whether a manager chose its lane, by a pairing code. */
  pairedByCode: z.boolean(),
  /** Whether phones will warn about the certificate, which the kiosk then explains. */
  selfSigned: z.boolean(),
  /** Whether a customer may open an account here without staff. */
  selfService: z.boolean(),
  /** The oldest open session, else one that ended in the last few seconds. */
  session: KioskSession.nullable(),
});
export type KioskState = z.infer<typeof KioskState>;
