import type { BarReason } from "../contract/address-bar.ts";

/** The host in an address bar's text, and where it stands there. */
export interface ShownHost {
  /** In lower case, without a trailing dot. */
  readonly host: string;
  readonly start: number;
  readonly end: number;
}

export type HostProblem = Extract<BarReason, "no-host" | "doubtful" | "elided">;

/** RFC 1035. */
const MAX_HOST_LENGTH = 253;
const LABEL = /^[a-z0-9_-]{1,63}$/;
const MAX_PORT = 65_535;

function problemOf(host: string): HostProblem | null {
  if (/^\.|\.\.|[…⋯]/.test(host)) return "elided";
  if (host === "" || host.includes(" ")) return "no-host";
  if (/[^!-~]/.test(host)) return "doubtful";
  const name = host.toLowerCase().replace(/\.$/, "");
  if (name.length > MAX_HOST_LENGTH || !name.split(".").every((label) => LABEL.test(label))) {
    return "no-host";
  }
  // A browser shows "0x7f.1" as 127.0.0.1, so it never shows a host that it would rewrite.
  return URL.parse(`http://${name}`)?.hostname === name ? null : "no-host";
}

/** Splits the text as a browser does. Browsers hide the scheme, so a text without one is http(s). */
export function findHost(text: string): ShownHost | HostProblem {
  const afterScheme = /^https?:\/\//i.exec(text)?.[0].length ?? 0;
  const [authority = ""] = text.slice(afterScheme).split(/[/\\?#]/, 1);
  // Without a scheme, "mailto:a@b.example" is not a user and a password.
  if (afterScheme === 0 && /:.*@/.test(authority)) return "no-host";
  const afterUser = authority.lastIndexOf("@") + 1;
  const [shown = "", port, ...more] = authority.slice(afterUser).split(":");
  const problem = authority.includes(" ") ? "no-host" : problemOf(shown);
  if (problem) return problem;
  // An empty port is how "file:///" and every other scheme fail.
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) <= MAX_PORT)) return "no-host";
  if (more.length > 0) return "no-host";
  const start = afterScheme + afterUser;
  return {
    host: shown.toLowerCase().replace(/\.$/, ""),
    start,
    end: start + shown.length,
  };
}
