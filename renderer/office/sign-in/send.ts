import type { Reply } from "../../net/request.ts";
import { callOffice } from "../office-store.ts";

/** The fields that a refusal may name, as the forms label them. */
const LABELS: ReadonlyMap<string, string> = new Map([
  ["email", "E-mail address"],
  ["to", "Send it to"],
  ["mail.host", "Server"],
  ["mail.port", "Port"],
  ["mail.security", "Encryption"],
  ["mail.user", "User name"],
  ["mail.from", "Sender"],
  ["officeHosts", "The office"],
  ["siteHosts", "The shop's web site"],
]);

/** `path` is below /sign-in. */
export async function send<Value>(
  method: "POST" | "PUT" | "PATCH",
  path: string,
  body?: object,
): Promise<Reply<Value>> {
  const reply = await callOffice<Value>(method, `/sign-in${path}`, { body });
  if (reply.ok || reply.code !== "invalid-request") return reply;
  const message = reply.message.replace(/[\w.]+(?=: )/g, (name) => LABELS.get(name) ?? name);
  return { ...reply, message };
}
