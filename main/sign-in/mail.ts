import type { MailAccount } from "../store/sign-in/settings.ts";
import { SIGN_IN_WAIT_MS } from "./limits.ts";

export interface Mail {
  readonly to: string;
  readonly subject: string;
  readonly text: string;
}

/** For each step of the exchange, so that a silent server is soon given up. */
const SMTP_TIMEOUT_MS = 10_000;

/** Plain text, so that nothing in a shop's name can become markup. */
export function linkMail(to: string, shopName: string, url: string): Mail {
  const lines = [
    `Someone has just entered your password for ${shopName}.`,
    "If that was you, open this link on your phone, and photograph the browser:",
    url,
    `The link works for this sign-in only, for ${SIGN_IN_WAIT_MS / 60_000} minutes. Never pass it on, and never paste it into the computer's browser.`,
    "If it was not you, someone knows your password. Change it.",
  ];
  return { to, subject: `Confirm your sign-in to ${shopName}`, text: lines.join("\n\n") };
}

export function testMail(to: string, shopName: string): Mail {
  const text = "This test arrived, so the terminal can send sign-in links.";
  return { to, subject: `A test from ${shopName}`, text };
}

/** Rejects with nodemailer's error. The server's certificate is always checked. */
export async function sendMail(account: MailAccount, mail: Mail): Promise<void> {
  const { createTransport } = await import("nodemailer");
  const { host, port, security, user, password, from } = account;
  const transport = createTransport({
    host,
    port,
    secure: security === "tls",
    requireTLS: security === "starttls",
    ignoreTLS: security === "none",
    ...(user !== null && { auth: { user, pass: password ?? "" } }),
    dnsTimeout: SMTP_TIMEOUT_MS,
    connectionTimeout: SMTP_TIMEOUT_MS,
    greetingTimeout: SMTP_TIMEOUT_MS,
    socketTimeout: SMTP_TIMEOUT_MS,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  // As objects, so that neither address is parsed as a list.
  const addresses = { from: { name: "", address: from }, to: { name: "", address: mail.to } };
  await transport
    .sendMail({ ...mail, ...addresses, headers: { "Auto-Submitted": "auto-generated" } })
    .finally(() => transport.close());
}

/** Without the server's own words, which may repeat an address. */
export function mailFailure(error: unknown): string {
  const { code, responseCode } = Object(error);
  if (code === "EAUTH") return "The mail server refused the user name or the password.";
  if (code === "EDNS") return "The mail server's name was not found.";
  if (code === "ETIMEDOUT") return "The mail server did not answer in time.";
  if (code === "EENVELOPE") return "The mail server refused the sender or the recipient.";
  if (code === "ETLS" || /certificate|ssl|tls/i.test(String(error)))
    return "No secure connection could be made. Check the kind of encryption and the server's certificate.";
  if (typeof responseCode === "number") return `The mail server answered ${responseCode}.`;
  return "The mail server could not be reached. Check its name and port.";
}
