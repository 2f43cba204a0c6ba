import { HttpError } from "./errors.ts";

/** A shorter name, such as "7", turns up in a sentence by chance. */
const MIN_NAME_LENGTH = 3;

function words(text: string): string {
  const found = text
    .normalize("NFKC")
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  return found?.join(" ") ?? "";
}

/** A reason goes into the audit log, where erasing the customer could not reach their name. */
export function requireNameless(reason: string | undefined, accountName: string): void {
  const name = words(accountName);
  if (name.length < MIN_NAME_LENGTH || !` ${words(reason ?? "")} `.includes(` ${name} `)) return;
  throw new HttpError("invalid-request", {
    message: "reason: Leave out the customer's account name, since the log cannot be erased",
  });
}
