import { z } from "zod";
import { Currency, line } from "./session.ts";

/** A month leaves time to look into a disputed purchase, and a slip of the finger cannot say "3". */
export const RETENTION_DAYS = { min: 30, max: 36_500 } as const;
export const ENROLMENT_PHOTOS = { min: 3, max: 8 } as const;

/** Text in its canonical form. `read` throws, or gives null, for text that has none. */
function canonical(
  text: z.ZodString,
  read: (text: string) => string | null | undefined,
  message: string,
): z.ZodType<string, string> {
  return text.transform((typed, context) => {
    try {
      const value = read(typed);
      if (value) return value;
    } catch {
      // Intl and URL tell of malformed text by throwing.
    }
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  });
}

const Locale = canonical(
  line(35),
  (tag) => Intl.NumberFormat.supportedLocalesOf(tag)[0],
  "Use a BCP 47 tag, such as en-GB",
);

/** Intl also takes an offset such as +01:00, which would miss daylight saving. */
const TimeZone = canonical(
  line(64),
  (timeZone) =>
    /^[a-z]/i.test(timeZone)
      ? new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone
      : null,
  "Use a time zone's IANA name, such as Europe/London",
);

const DNS_NAME = /^(?=.{1,253}$)((?!-)[a-z\d-]{1,63}(?<!-)\.)*(?![-\d]+$|-)[a-z\d-]{1,63}(?<!-)$/;

/** As a browser will send it: in lower case, and in Punycode. */
export const HostName = canonical(
  line(254),
  (typed) => {
    if (/[/\\:@?#%]/.test(typed)) return null;
    const name = new URL(`https://${typed.replace(/\.$/, "")}`).hostname;
    return DNS_NAME.test(name) ? name : null;
  },
  "Use a name such as pay.example.com, without https:// or a port, and not an address",
);

const AmountMinor = z.int().min(0).max(999_999_999_999);

const ShopValues = z.strictObject({
  name: line(64),
  locale: Locale,
  currency: Currency,
  timeZone: TimeZone,
  /** Above this amount a purchase needs the PIN. At 0, each one does. */
  limitMinor: AmountMinor,
  /** Above this amount a purchase needs the video. At null, no amount calls for it. */
  livenessAboveMinor: AmountMinor.nullable(),
  livenessAfterDoubt: z.boolean(),
  livenessAtSelfService: z.boolean(),
  enrolmentPhotos: z.int().min(ENROLMENT_PHOTOS.min).max(ENROLMENT_PHOTOS.max),
  retentionDays: z
    .int()
    .min(RETENTION_DAYS.min, `Keep records for at least ${RETENTION_DAYS.min} days`)
    .max(RETENTION_DAYS.max, `At most ${RETENTION_DAYS.max} days, or null to keep them for good`)
    .nullable(),
});
export type ShopValues = z.infer<typeof ShopValues>;

/** The values that the sender was looking at. The change is refused if one is no longer so. */
const Seen = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]));
export type Seen = z.infer<typeof Seen>;

export const ShopChange = ShopValues.partial().extend({ seen: Seen.optional() });
export type ShopChange = z.infer<typeof ShopChange>;

const InterfaceName = z.string().min(1).max(256);

const NetworkSetting = z.strictObject({
  /** Where phones reach this machine. Null picks the first with a private address. */
  interface: InterfaceName.nullable(),
  /** What phones' links name. Null names the address. */
  hostName: HostName.nullable(),
  /** Whether other machines reach the staff routes. */
  staffOpen: z.boolean(),
  /** Null is the phones' interface. */
  staffInterface: InterfaceName.nullable(),
  staffPort: z.int().min(1).max(65_535),
});
export type NetworkSetting = z.infer<typeof NetworkSetting>;

export const NetworkChange = NetworkSetting.partial().extend({
  seen: Seen.optional(),
  /** Takes a host name that does not lead here from this machine, though it may for phones. */
  evenIfUnresolved: z.boolean().optional(),
});
export type NetworkChange = z.infer<typeof NetworkChange>;

export const MAX_CERTIFICATE_FILE_BYTES: number = 64 * 1024;
export const MAX_CERTIFICATE_FILES = 6;

export const CertificateUpload = z.object({
  /** Each file's bytes, in any order. What a file holds is told from its content. */
  files: z
    .array(z.base64().max(Math.ceil(MAX_CERTIFICATE_FILE_BYTES / 3) * 4, "At most 64 kB"))
    .min(1)
    .max(MAX_CERTIFICATE_FILES),
  passphrase: z.string().max(1024).optional(),
});
export type CertificateUpload = z.infer<typeof CertificateUpload>;

const Problem = z.object({ code: z.string(), summary: z.string(), remedy: z.string() });
export type Problem = z.infer<typeof Problem>;

const Endpoint = z.object({ address: z.string(), port: z.int(), url: z.url() });
export type Endpoint = z.infer<typeof Endpoint>;

/** What is in force, which may fall short of the setting. */
export const NetworkStatus = z.object({
  phone: Endpoint,
  staff: Endpoint.nullable(),
  /** From --phone-host, which wins over `interface` and `hostName`. */
  fixedHost: z.string().nullable(),
  problems: z.array(Problem),
  /** Behind a proxy, each `url` is the proxy's. */
  proxied: z.literal(true).optional(),
});
export type NetworkStatus = z.infer<typeof NetworkStatus>;

export interface InterfaceChoice {
  readonly name: string;
  readonly address: string;
  /** False for an address that the internet may be able to reach. */
  readonly isPrivate: boolean;
}

export interface CertificateFacts {
  readonly names: readonly string[];
  readonly issuer: string;
  readonly validFromMs: number;
  readonly validToMs: number;
  /** SHA-256, as browsers show it. */
  readonly fingerprint: string;
}

export interface CertificateStatus {
  /** The one that phones get. */
  readonly inUse: "own" | "self-signed";
  readonly own: CertificateFacts | null;
  readonly selfSigned: CertificateFacts | null;
  readonly problems: readonly Problem[];
}

/** What a manager may change wherever the shop is kept. */
export interface ShopSettings {
  readonly shop: ShopValues;
  readonly bounds: Readonly<
    Record<"retentionDays" | "enrolmentPhotos", { readonly min: number; readonly max: number }>
  >;
}

/** In a chain and behind a proxy, the listeners and their certificates are the operator's. */
export interface OperatedSettingsView extends ShopSettings {
  readonly links: { readonly phoneUrl: string; readonly staffUrl: string | null };
}

export interface SettingsView extends ShopSettings {
  readonly network: NetworkSetting;
  readonly networkStatus: NetworkStatus;
  readonly interfaces: readonly InterfaceChoice[];
  readonly certificate: CertificateStatus;
  /** Where a renewal tool is to put its files. */
  readonly certificateFolder: string;
}
