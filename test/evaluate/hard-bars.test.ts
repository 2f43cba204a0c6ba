import { expect, test } from "vitest";
import { readLine, readRivalLine } from "../../main/address-bar/ocr/read-line.ts";
import { readAddressBar } from "../../main/address-bar/read.ts";
import { readBar } from "../../main/address-bar/read-bar.ts";
import { REHEARSED_HOST, rehearsalPicture } from "../../main/address-bar/rehearsal.ts";
import { drawStrip } from "../address-bar/ocr/drawn-strip.ts";

const STRUCK = '<path d="M48 25h36" stroke="#666"/>';
const FADE = `<linearGradient id="fade"><stop stop-color="#edf0f4"/><stop offset="1" stop-color="#edf0f4" stop-opacity="0"/></linearGradient>
  <rect x="47" y="12" width="27" height="24" fill="url(#fade)"/>`;
const SMALL = { font: "Noto Sans", magnification: 1.1, blurPx: 0.9, noise: 3, jpegQuality: 85 };
/** A whole monitor in an upright phone's frame, a little out of focus. */
const BLURRED = { ...SMALL, magnification: 0.95, blurPx: 1.05 };

test.each([
  ["https://{shop.example}:8443/", { over: STRUCK, dim: 0.6 }, "shop.example"],
  ["{localhost}", {}, "localhost"],
  ["https://{localhost}", { font: "Noto Sans", dark: true, widthPx: 260 }, "localhost"],
  ["{192.168.1.20}", { font: "Noto Sans", blurPx: 2 }, "192.168.1.20"],
  ["{wild.example}", SMALL, "wild.example"],
  ["{wlld.example}", SMALL, "wlld.example"],
  ["{wíld.example}", SMALL, "(doubtful)"],
  ["{wıld.example}", SMALL, "(doubtful)"],
  ["{modern-home.example}/office", BLURRED, "modern-home.example"],
  ["{modern-horne.example}/office", BLURRED, "modern-horne.example"],
  ["{modem-home.example}/office", BLURRED, "modem-home.example"],
  ["{modern-höme.example}/office", BLURRED, "(too-small)"],
  ["{horne.example}", { ...BLURRED, font: "Liberation Sans" }, "(too-small)"],
  ["{wiĺd.example}", {}, "(doubtful)"],
  ["m.{mill.io}/", { dark: true, dim: 0.4, chip: "不安全" }, "m.mill.io"],
  ["{corner.shop.example}", { font: "Noto Sans" }, "corner.shop.example"],
  ["", {}, "(no-host)"],
  ["{10.0.11.1}:8080", { chip: "Nicht sicher" }, "10.0.11.1"],
  ["{shop.example}/", { chip: "Не защищено" }, "shop.example"],
  ["{shop.example}/", { chip: "غير آمن", icons: 2 }, "shop.example"],
  ["{evil.test}/        shop.example", {}, "evil.test"],
  ["{a}/        shop.example", {}, "a"],
  ["{shop.example}.evil.test/", { dim: 0.4 }, "shop.example.evil.test"],
  ["shop.example@{evil.test}/", {}, "evil.test"],
  ["{rnarket.example}", { font: "Liberation Sans" }, "rnarket.example"],
  ["{bạnk.example}", {}, "(doubtful)"],
  ["{shöp.example}", {}, "(doubtful)"],
  ["{mìll.example}", {}, "(doubtful)"],
  ["{shơp.example}", {}, "(doubtful)"],
  ["{mıll.example}", {}, "(doubtful)"],
  ["{miłl.example}", {}, "(doubtful)"],
  ["…{shop.example}/", {}, "(elided)"],
  ["{shop.example}…", {}, "(elided)"],
  ["{shop.example}/office", { over: FADE }, "(elided)"],
  ["{shop.example}.evil.test", { widthPx: 174 }, "(elided)"],
  ["Search or type a web address", {}, "(no-host)"],
  ["about:blank#     shop.example", {}, "(no-host)"],
  ["{shop.example}", { dropPx: -15 }, "(no-host)"],
  ["{market.example}", { magnification: 0.6 }, "(too-small)"],
  ["{market.example}", { blurPx: 4 }, "(too-small)"],
])("%s, drawn with %j, gives %s", async (address, look, expected) => {
  const { host, reason } = await readBar(await drawStrip(address, { widthPx: 360, ...look }));
  expect(host ?? `(${reason})`).toBe(expected);
});

test("a sharp header with a search box in it is not restored into dots", async () => {
  const box = `<rect width="100%" height="100%" fill="#444"/><rect x="130" y="13" width="330" height="22" rx="11" fill="#eee"/>
    <g font-family="Noto Sans" font-size="11"><text x="20" y="28" fill="#fff">Corner Shop</text>
    <text x="142" y="28" fill="#666">Search the shop</text><text x="480" y="28" fill="#fff">Offers</text></g>`;
  const { image } = await drawStrip("", { widthPx: 560, over: box, blurPx: 1 });
  const line = { ...image, height: 48, data: image.data.slice(24 * image.width, 72 * image.width) };
  expect((await readRivalLine(line, 1.3)).text.replace(/\s/g, "")).toContain("Searchtheshop");
});

test("the picture that warms the reader up takes it through every step", async () => {
  expect(await readAddressBar(rehearsalPicture())).toEqual({
    host: REHEARSED_HOST,
    reason: "read",
  });
});

test.each([0, 1, 40])("a strip or a line of %d blank pixels a side has no text", async (size) => {
  const image = { width: size, height: size, data: new Uint8Array(size * size) };
  const bar = { left: 16, top: 16, right: 900, bottom: 80 };
  const strip = { image, bar, photoPxPerPx: 1, cutLeft: false };
  expect(await readBar(strip)).toEqual({ host: null, reason: "no-host" });
  expect((await readLine(image)).text.trim()).toBe("");
});
