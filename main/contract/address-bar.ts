/** Why a photo gave a host, or none. */
export type BarReason =
  | "read"
  | "no-bar"
  | "two-bars"
  /** The bar is empty, or holds something other than a web address. */
  | "no-host"
  /** The letters are too small or too soft for one to be told from another. */
  | "too-small"
  | "doubtful"
  /** The bar, or the photo's edge, may hide a part of the host. */
  | "elided";

/** `host` is in lower case, as the bar shows it, without scheme, user name or port. */
export type HostReading =
  | { readonly host: string; readonly reason: "read" }
  | { readonly host: null; readonly reason: Exclude<BarReason, "read"> };

/** Every sign-in's QR code begins so, and is in the QR alphabet of capitals and digits. */
export const SIGN_IN_CODE_PREFIX = "GRAINPASS SIGN-IN ";
