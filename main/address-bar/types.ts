import type { HostReading } from "../contract/address-bar.ts";

export interface SignInCode {
  readonly text: string;
  /** Whether it lies in the page below the one address bar, and so not beside or above that window. */
  readonly belowBar: boolean;
}

/** What a photo of a browser shows. Nothing that reads it is told which host is expected. */
export interface WindowReading {
  readonly bar: HostReading;
  /** The sign-in codes alone. Other QR codes are left out. */
  readonly codes: readonly SignInCode[];
}
