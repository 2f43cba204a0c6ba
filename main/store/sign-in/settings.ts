import type {
  MailChange,
  MailServer,
  SignInSettings,
  SignInSettingsChange,
} from "../../contract/sign-in-settings.ts";
import { appendAudit } from "../audit.ts";
import type { Keys } from "../keys.ts";
import type { Store } from "../open.ts";
import { differences, replacedBy } from "../revision.ts";
import type { Db } from "../schema.ts";
import { seal, unseal } from "../sealing.ts";
import { readSetting, writeSetting } from "../settings.ts";
import { endSignIns } from "../staff-changes.ts";
import { listOfficeStaff } from "./phones.ts";

interface Stored extends SignInSettings {
  /** Sealed, in base 64. */
  readonly mailPassword: string | null;
}

export interface MailAccount extends MailServer {
  readonly password: string | null;
}

/** Each would keep someone out who can sign in now. */
export type SettingsObjection = "hosts-in-use" | "own-phone-needed";

const DEFAULTS: Stored = {
  officeHosts: [],
  siteHosts: [],
  required: false,
  mail: null,
  mailPassword: null,
};

async function readStored(db: Db): Promise<Stored> {
  return { ...DEFAULTS, ...JSON.parse((await readSetting(db, "sign-in")) ?? "{}") };
}

export async function readSignInSettings(db: Db): Promise<SignInSettings> {
  const { mailPassword: _, ...settings } = await readStored(db);
  return settings;
}

/** The password opens only for the server that it was given for, so that it can be sent nowhere else. */
function placeName({ host, port, security, user }: MailServer): string {
  return `mail ${JSON.stringify([host, port, security, user])}`;
}

export async function readMailAccount({ db, keys }: Store): Promise<MailAccount | null> {
  const { mail, mailPassword } = await readStored(db);
  if (!mail) return null;
  const sealed = mailPassword === null ? null : Buffer.from(mailPassword, "base64");
  const password = sealed && Buffer.from(await unseal(keys.mail, placeName(mail), sealed));
  return { ...mail, password: password?.toString() ?? null };
}

async function storedMail(
  keys: Keys,
  current: Stored,
  change: MailChange | null | undefined,
): Promise<Pick<Stored, "mail" | "mailPassword">> {
  if (change === undefined) return { mail: current.mail, mailPassword: current.mailPassword };
  if (change === null) return { mail: null, mailPassword: null };
  const { password, ...mail } = change;
  if (password) {
    const sealed = await seal(keys.mail, placeName(mail), Buffer.from(password));
    return { mail, mailPassword: sealed.toString("base64") };
  }
  const same = current.mail !== null && placeName(current.mail) === placeName(mail);
  return { mail, mailPassword: same && password === undefined ? current.mailPassword : null };
}

/** One plain value under each name, for the log. Mail addresses and the password stay out. */
function flatten({ officeHosts, siteHosts, required, mail }: Stored): object {
  return {
    officeHosts: officeHosts.join(", ") || null,
    siteHosts: siteHosts.join(", ") || null,
    photoRequired: required,
    mailServer: mail && `${mail.host}:${mail.port} (${mail.security})`,
  };
}

/** Changes only the values that it is given. */
export function reviseSignInSettings(
  { db, keys }: Store,
  change: Omit<SignInSettingsChange, "password">,
  managerId: string,
  atMs: number,
): Promise<"saved" | SettingsObjection> {
  return db.transaction().execute(async (tx) => {
    const current = await readStored(tx);
    const next: Stored = {
      officeHosts: change.officeHosts ?? current.officeHosts,
      siteHosts: change.siteHosts ?? current.siteHosts,
      required: change.required ?? current.required,
      ...(await storedMail(keys, current, change.mail)),
    };
    if (JSON.stringify(next) === JSON.stringify(current)) return "saved";
    const staff = await listOfficeStaff(tx);
    const phoneless = staff.filter(({ enrolledAtMs }) => enrolledAtMs === null);
    if (next.officeHosts.length === 0 && phoneless.length < staff.length) return "hosts-in-use";
    if (next.required && !current.required) {
      if (phoneless.some(({ id }) => id === managerId)) return "own-phone-needed";
      for (const { id } of phoneless) await endSignIns(tx, id);
    }
    await writeSetting(tx, "sign-in", JSON.stringify(next));
    const changes = differences(flatten(current), flatten(next));
    const before = replacedBy(flatten(current), changes);
    const event = { type: "sign-in-settings-changed", changes, before } as const;
    await appendAudit(tx, { event, actor: `staff:${managerId}`, atMs });
    return "saved";
  });
}
