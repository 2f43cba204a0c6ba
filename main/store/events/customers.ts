import type { CustomerDetails } from "../../contract/customers.ts";

/** Which details changed, and never to what. */
type Fields = readonly (keyof CustomerDetails)[];

export type CustomerEvent =
  | { readonly type: "card-added" | "card-removed"; readonly cardId: string }
  | { readonly type: "customer-added" | "customer-exported" }
  | { readonly type: "customer-changed"; readonly fields: Fields }
  | {
      readonly type: "customer-imported";
      readonly created: boolean;
      readonly fields: Fields;
      readonly cardsAdded: number;
    }
  | { readonly type: "customer-erased"; readonly sessions: number; readonly trialPhotos: number }
  | { readonly type: "pin-reset"; readonly wasLocked: boolean }
  | { readonly type: "phone-revoked"; readonly phoneId: string }
  | { readonly type: "lookalike-removed"; readonly phoneId: string; readonly otherPhoneId: string };
