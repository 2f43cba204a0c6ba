/** Letters, digits and hyphens between dots, as DNS has them. An IPv4 address fits too. */
const PLAIN_HOST = /^(?=.{1,253}$)[a-z0-9-]{1,63}(\.[a-z0-9-]{1,63})*$/;

/**
 * The host in what a person typed or pasted: in lower case and punycode, without scheme, port, path
 * or final dot. Null if there is none, if a user name stands before it, or after another scheme.
 */
export function normaliseHost(typed: string): string | null {
  const text = typed.trim();
  // The parser would join two lines into one name.
  if (/[\t\r\n]/.test(text)) return null;
  try {
    const url = new URL(/^[a-z]+:?\/\/|^https?:/i.test(text) ? text : `https://${text}`);
    if (url.protocol !== "https:" && url.protocol !== "http:") return null;
    const host = url.hostname.replace(/\.$/, "");
    return PLAIN_HOST.test(host) && !url.username && !url.password ? host : null;
  } catch {
    return null;
  }
}

/** Chromium hides a leading "www.", so a host that has one may be shown without it. */
function asShown(host: string): string {
  return host.replace(/^www\.(?=[^.]+\.)/, "");
}

/** Letter for letter. Both sides are normal already, and a reading is never parsed again. */
export function isOneOf(read: string, hosts: readonly string[]): boolean {
  return hosts.some((host) => read === host || read === asShown(host));
}
