import type { SignedIn } from "./office-store.ts";

export interface SectionProps {
  readonly shop: SignedIn["shop"];
  /** False for an auditor, who is shown no control that changes anything but their own sign-in. */
  readonly mayChange: boolean;
  /** What follows the section in the address: `["7f3"]` for `#customers/7f3`. */
  readonly path: readonly string[];
}
