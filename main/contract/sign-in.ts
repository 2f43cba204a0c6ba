import { z } from "zod";
import { UploadProblem } from "./hints.ts";
import { AccountName, omissible } from "./session.ts";

export const SignInStage = z.enum(["waiting", "approved", "rejected", "cancelled", "expired"]);
export type SignInStage = z.infer<typeof SignInStage>;

/** Why a sign-in ended as it did. */
export const SignInReason = z.enum([
  // approved
  "photo",
  "recovery-code",
  // rejected
  "other-host",
  "two-bars",
  "other-code",
  "other-camera",
  "too-many-retakes",
  "too-many-wrong-codes",
  // cancelled
  "declined",
  "abandoned",
  "replaced",
  "withdrawn",
  // expired
  "timed-out",
]);
export type SignInReason = z.infer<typeof SignInReason>;

/** The photo proved nothing. It costs one of the sign-in's photos. */
export const SignInProblem = z.enum([
  "no-bar",
  "no-host",
  "too-small",
  "doubtful",
  "elided",
  "no-code",
  "code-elsewhere",
  "weak-camera",
  "different-mode",
  "analysis-failed",
]);
export type SignInProblem = z.infer<typeof SignInProblem>;

export const SignInHintCode = z.enum([...UploadProblem.options, ...SignInProblem.options]);
export type SignInHintCode = z.infer<typeof SignInHintCode>;

export const MailState = z.enum(["none", "sending", "sent", "failed", "withheld"]);
export type MailState = z.infer<typeof MailState>;

const SignInProgress = z.object({
  state: SignInStage,
  reason: SignInReason.nullable(),
  version: z.int().describe("Rises with every change. Pass it as `?after=` to wait for the next."),
  remainingMs: z.int(),
  allowedMs: z.int(),
});

/** What the browser that waits may know. It never holds the phone's link. */
export const HeldSignIn = SignInProgress.extend({
  code: z
    .string()
    .nullable()
    .describe("The QR code's text, while it waits. Show it to this sign-in's browser alone."),
  mail: MailState.describe("What became of the e-mail. `withheld` follows too many of them."),
});
export type HeldSignIn = z.infer<typeof HeldSignIn>;

export const OfficeSignIn = HeldSignIn.extend({
  /** Without one, only a code from the terminal's command line lets them in. */
  phoneEnrolled: z.boolean(),
  /** Whether this browser may use a recovery code. */
  browserTrusted: z.boolean(),
});
export type OfficeSignIn = z.infer<typeof OfficeSignIn>;

/** A sign-in to the shop's web site, as its server sees it. */
export const SiteSignIn = HeldSignIn.extend({
  id: z.string(),
  account: z.string(),
  host: z.string().nullable().describe("What the last photo's address bar showed."),
});
export type SiteSignIn = z.infer<typeof SiteSignIn>;

export const StartSiteSignIn = z.object({
  account: AccountName.describe("The customer, whose password the site has just checked."),
  mail: omissible(z.boolean()).describe(
    "Whether to e-mail the link, if the shop has a mail server and the customer an address. By default true.",
  ),
});
export type StartSiteSignIn = z.infer<typeof StartSiteSignIn>;

export const PhoneSignIn = SignInProgress.extend({
  shopName: z.string(),
  place: z.enum(["office", "site"]),
  /** The member of staff, or the customer's account. */
  name: z.string(),
  photosLeft: z.int(),
  hint: z.string().nullable(),
  hintCode: SignInHintCode.nullable(),
  /** After `other-host`, the host that the bar showed. */
  hostSeen: z.string().nullable(),
});
export type PhoneSignIn = z.infer<typeof PhoneSignIn>;

/** What a phone's bookmarked page learns by its cookie. */
export const Bookmark = z.object({
  shopName: z.string(),
  /** The path of the newest sign-in that waits for this phone. */
  link: z.string().nullable(),
});
export type Bookmark = z.infer<typeof Bookmark>;

export const RecoveryEntry = z.object({ code: z.string().min(1).max(64) });
