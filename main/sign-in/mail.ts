import { once } from "node:events";
import { connect } from "node:net";
import type { MailAccount } from "../store/sign-in/settings.ts";
import { MAIL_MS, SIGN_IN_WAIT_MS } from "./limits.ts";

export interface Mail {
  readonly to: string;
  readonly subject: string;
  readonly text: string;
}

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

/** The server's certificate is always checked. `mailFailure` words a rejection. */
export async function sendMail(account: MailAccount, mail: Mail, stop: AbortSignal): Promise<void> {
  const { createTransport } = await import("nodemailer");
  const { host, port, security, user, password, from } = account;
  const signal = AbortSignal.any([stop, AbortSignal.timeout(MAIL_MS)]);
  // nodemailer cannot break off an exchange, so the socket is ours. Its errors reach us below.
  const connection = connect({ host, port, signal }).on("error", () => undefined);
  try {
    await once(connection, "connect");
    const transport = createTransport({
      host,
      port,
      getSocket: (_options, done) => done(null, { connection }),
      secure: security === "tls",
      requireTLS: security === "starttls",
      ignoreTLS: security === "none",
      ...(user !== null && { auth: { user, pass: password ?? "" } }),
      disableFileAccess: true,
      disableUrlAccess: true,
    });
    // As objects, so that neither address is parsed as a list.
    const addresses = { from: { name: "", address: from }, to: { name: "", address: mail.to } };
    const headers = { "Auto-Submitted": "auto-generated" };
    await transport.sendMail({ ...mail, ...addresses, headers });
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    connection.destroy();
  }
}

/** Without the server's own words, which may repeat an address. */
export function mailFailure(error: unknown): string {
  const { name, code, responseCode } = Object(error);
  if (code === "EAUTH") return "The mail server refused the user name or the password.";
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") return "The mail server's name was not found.";
  if (name === "AbortError") return "The terminal stopped before the e-mail was sent.";
  if (name === "TimeoutError" || code === "ETIMEDOUT")
    return "The mail server did not answer in time.";
  if (code === "EENVELOPE") return "The mail server refused the sender or the recipient.";
  if (code === "ETLS" || /certificate|ssl|tls/i.test(String(error)))
    return "No secure connection could be made. Check the kind of encryption and the server's certificate.";
  if (typeof responseCode === "number") return `The mail server answered ${responseCode}.`;
  return "The mail server could not be reached. Check its name and port.";
}
