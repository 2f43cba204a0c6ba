/** Letters with a dot between them, or the four numbers of an IP address. */
const HOST = /[a-z0-9-]\.[a-z]{2}|\d\.\d+\.\d+\.\d|localhost/;
const SCHEME = /[a-z]{3}:\/|tps?:|about:[a-z]|data:[a-z]/;

/**
 * Whether a rough reading of a line could be what an address bar shows. A window's title goes on
 * after a host with a dash and the browser's name, and an e-mail address is a form's.
 */
export function looksLikeAddress(text: string): boolean {
  const line = text.toLowerCase();
  if (/[-–—]\s*(mozilla|chromium|google|microsoft|brave|opera|vivaldi)\s*[a-z]*\W*$/.test(line)) {
    if (!line.includes("/")) return false;
  }
  return line
    .split(/\s+/)
    .some((word) => SCHEME.test(word) || (HOST.test(word) && !/^[^/]*[a-z0-9]@/.test(word)));
}
