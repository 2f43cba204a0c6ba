/** Letters with a dot between them, or the four numbers of an IP address. */
const HOST = /[a-z0-9-]\.[a-z]{2}|\d\.\d+\.\d+\.\d|localhost/;
/** What is left of an address whose dots went unseen: a port, a query, or a path. */
const TAIL = /[a-z]{3}:\d{4}|[a-z]{3}\?[a-z]+=|\/[a-z]{3,}\/[a-z]|[a-z0-9-]{12}\/[a-z]/;
/** Browsers show hosts in lower case, and these capitals pass for no small letter. */
const SENTENCE_END = /\.(?=[ABDEFGHMNQRT][a-z])/g;
const SCHEME = /[a-z]{3}:\/|tps?:|about:[a-z]|data:[a-z]/;

/**
 * Whether a rough reading of a line could be what an address bar shows. A window's title goes on
 * after a host with a dash and the browser's name, and an e-mail address is a form's.
 */
export function looksLikeAddress(text: string): boolean {
  const line = text.replace(SENTENCE_END, ". ").toLowerCase();
  if (/[-–—]\s*(mozilla|chromium|google|microsoft|brave|opera|vivaldi)\s*[a-z]*\W*$/.test(line)) {
    if (!line.includes("/")) return false;
  }
  return line
    .split(/\s+/)
    .some(
      (word) =>
        SCHEME.test(word) || TAIL.test(word) || (HOST.test(word) && !/^[^/]*[a-z0-9]@/.test(word)),
    );
}

/** Whether more names follow a bare host, as in a row of bookmarks. Nothing follows one in a bar. */
export function looksLikeBookmarks(text: string): boolean {
  return !/[/:?]/.test(text) && /\.[a-z]{2,}(?=[^.]*$).*[\sA-Z][A-Za-z]{3}/.test(text);
}
