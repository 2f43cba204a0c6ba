import { expect, test } from "vitest";
import { isPage } from "../../main/electron/navigation.ts";

const STAFF = "http://127.0.0.1:8470";

test.each([`${STAFF}/kiosk/`, `${STAFF}/kiosk/?lane=2#top`])(
  "the kiosk's window may show %s",
  (url) => {
    expect(isPage(url, STAFF, "kiosk")).toBe(true);
  },
);

test.each([
  `${STAFF}/cashier/`,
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
  expect(isPage(url, STAFF, "kiosk")).toBe(false);
});
