import type { NamedCustomer } from "./accounts.ts";

/** What Unicode does not take apart, as people type it without the key for it. */
const PLAIN: Readonly<Record<string, string>> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
  ς: "σ",
  "’": "'",
};

/** Without case and accents. */
export function fold(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{Mn}/gu, "")
    .replace(/[^ -~]/gu, (letter) => PLAIN[letter] ?? letter);
}

/** It begins with the name under which the customer is listed, so it also gives their order. */
export function searchText({ account, fullName, email, telephone }: NamedCustomer): string {
  const parts = [fullName, account, email, telephone, telephone?.replace(/[^+\d]/g, "")];
  return fold([...new Set(parts)].filter(Boolean).join(" "));
}
