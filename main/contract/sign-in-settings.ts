import { z } from "zod";
import { normaliseHost } from "./host-name.ts";
import { Lane, line } from "./session.ts";
import type { StaffRole } from "./terminal.ts";

export const MAX_HOSTS = 20;

const Host = z
  .string()
  .max(2048)
  .transform((typed, context) => {
    const host = normaliseHost(typed);
    if (host !== null) return host;
    context.addIssue({ code: "custom", message: "Use a host name, such as office.shop.example" });
    return z.NEVER;
  });

const Hosts = z
  .array(Host)
  .max(MAX_HOSTS)
  .transform((hosts) => [...new Set(hosts)]);

const MailAddress = z.string().trim().max(254).pipe(z.email("Use an address such as a@b.example"));

const LOOPBACK_HOST = /^(localhost|127(\.\d+){3})$/;

export const MailServer = z.object({
  host: Host,
  port: z.int().min(1).max(65_535),
  /** TLS from the first byte, or after STARTTLS, which is then required. */
  security: z.enum(["tls", "starttls", "none"]),
  user: line(254).nullable(),
  from: MailAddress,
});
export type MailServer = z.infer<typeof MailServer>;

/** Without `password` the stored one stays, unless the server or the user changes. */
export const MailChange = MailServer.extend({ password: z.string().max(512).optional() }).refine(
  ({ host, security }) => security !== "none" || LOOPBACK_HOST.test(host),
  { path: ["security"], message: "Only a mail server on this machine may go without TLS" },
);
export type MailChange = z.infer<typeof MailChange>;

export interface SignInSettings {
  /** What the address bar may show at an office sign-in, and at one to the shop's web site. */
  readonly officeHosts: readonly string[];
  readonly siteHosts: readonly string[];
  /** Whether managers and auditors without a phone are kept out. */
  readonly required: boolean;
  readonly mail: MailServer | null;
}

/** Changes to how people sign in need the caller's password again. */
export const Reconfirmed = z.object({ password: z.string().min(1).max(256) });

export const SignInSettingsChange = Reconfirmed.extend({
  officeHosts: Hosts.optional(),
  siteHosts: Hosts.optional(),
  required: z.boolean().optional(),
  mail: MailChange.nullable().optional(),
});
export type SignInSettingsChange = z.infer<typeof SignInSettingsChange>;

export const PhoneEnrolment = Reconfirmed.extend({ lane: Lane });
export const OwnMailChange = Reconfirmed.extend({ email: MailAddress.nullable() });
export const TestMail = z.object({ to: MailAddress });

export interface SignInOverview {
  readonly settings: SignInSettings;
  /** The host of the staff routes on the network, if they are open. */
  readonly suggestedHost: string | null;
  /** The page that phones bookmark. */
  readonly bookmarkUrl: string;
  readonly lanes: readonly string[];
  readonly own: {
    readonly id: string;
    readonly phone: { readonly enrolledAtMs: number; readonly email: string | null } | null;
    readonly recoveryCodesLeft: number;
  };
  /** Active managers and auditors, and anyone else who has a phone. */
  readonly staff: readonly {
    readonly id: string;
    readonly name: string;
    readonly role: StaffRole;
    readonly enrolledAtMs: number | null;
  }[];
}
