import { expect, test } from "vitest";
import { mayShow } from "../../main/electron/navigation.ts";

const STAFF = "http://127.0.0.1:8470";

test.each([`${STAFF}/kiosk/`, `${STAFF}/kiosk/?lane=2#top`])(
  "the kiosk's window may show %s",
  (url) => {
    expect(mayShow("kiosk", url, STAFF)).toBe(true);
  },
);

test.each([
  `${STAFF}/cashier/`,
  `${STAFF}/office/`,
  `${STAFF}/kiosk/../cashier/`,
  `${STAFF}/api/v1/kiosk`,
  "http://127.0.0.1:8471/kiosk/",
  "https://127.0.0.1:8470/kiosk/",
  "http://127.0.0.1:8470@shop.example/kiosk/",
  `blob:${STAFF}/kiosk/`,
  "file:///kiosk/",
  "about:blank",
  "",
])("the kiosk's window may not show %j", (url) => {
  expect(mayShow("kiosk", url, STAFF)).toBe(false);
});

test.each([
  [`${STAFF}/cashier/?lane=2`, true],
  [`${STAFF}/office/#audit/12`, true],
  [`${STAFF}/kiosk/`, false],
  [`${STAFF}/api/v1/office/audit`, false],
  ["http://127.0.0.1:8471/office/", false],
])("whether the cashier's window may show %s is %s", (url, allowed) => {
  expect(mayShow("cashier", url, STAFF)).toBe(allowed);
});
