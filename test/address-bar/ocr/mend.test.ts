import { expect, test } from "vitest";
import { mended } from "../../../main/address-bar/ocr/mend.ts";

function mend(text: string): string {
  return mended({ raw: text, text, xs: [...text].map((_, at) => at), likelihood: () => 0 }).text;
}

test.each([
  ["shop.example:8o8o/office", "shop.example:8080/office"],
  ["htps//shop.example:b443", "https://shop.example:8443"],
  ["shop.example.8443/", "shop.example:8443/"],
])("%s is proposed as %s", (text, expected) => {
  expect(mend(text)).toBe(expected);
});

test.each([
  "shop.example.boss/",
  "shop.example.b0ss",
  "shop.example.8443.test/",
  "shop.example:8o80@evil.test/",
  "evil.test/shop.example.8443",
  "127.0.0.105",
])("%s stays as it was read", (text) => {
  expect(mend(text)).toBe(text);
});
