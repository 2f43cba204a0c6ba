import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { looksLikeAddress, looksLikeBookmarks } from "../../main/address-bar/find/address-like.ts";
import { chooseToolbar } from "../../main/address-bar/find/choose.ts";
import { shortlist } from "../../main/address-bar/find/shortlist.ts";
import { stripOf } from "../../main/address-bar/find/strip.ts";
import { survey } from "../../main/address-bar/find/survey.ts";
import { liesBelow, showsSurroundings } from "../../main/address-bar/find/window.ts";
import { seededBytes } from "../../main/simulator/random.ts";
import { box, browser, icon, picture, popUp, words } from "./drawn-browser.ts";

const ADDRESS = "shop.example/office";
const BURNT_OUT = { tabs: 255, toolbar: 255, field: 255 };

async function find(svg: string, width = 640, height = 200) {
  const found = survey(await picture(svg, width, height));
  const toolbar = found && chooseToolbar(found.candidates);
  return { found, toolbar, rivals: toolbar ? shortlist(toolbar, found) : [] };
}

/** The middle of the field's left end, in the picture. */
function startOf({ field: { view, left, middle } }) {
  const { photo, cos, sin } = view;
  const y = middle(left);
  return [photo.width / 2 + left * cos - y * sin, photo.height / 2 + left * sin + y * cos];
}

function expectNear([x, y], [wantedX, wantedY]) {
  expect(Math.hypot(x - wantedX, y - wantedY)).toBeLessThan(5);
}

describe("the field", () => {
  test.each([
    ["five grey levels from its toolbar", { toolbar: 245, field: 240 }, 122],
    ["dark", { tabs: 32, toolbar: 60, field: 40, ink: 235 }, 122],
    ["a square outline", { toolbar: 250, field: 250, outline: 180, radius: 0 }, 122],
    ["after only back and reload", { buttons: ["back", "reload"] }, 86],
    ["far from chevrons", { buttons: ["previous", "next"], gap: 160, indent: 90 }, 238],
  ])("is found when it is %s", async (_name, look, left) => {
    const { toolbar, rivals } = await find(browser(ADDRESS, look));
    expectNear(startOf(toolbar), [left, 63]);
    expect(rivals).toEqual([]);
  });

  test.each([12, 90, 187, 262])("is found at a turn of %i degrees", async (degrees) => {
    const turn = `translate(260 260) rotate(${degrees}) translate(-220 -63)`;
    const svg = `<g transform="${turn}">${browser(ADDRESS, { width: 440 })}</g>`;
    const { toolbar } = await find(svg, 520, 520);
    const radians = (degrees * Math.PI) / 180;
    expectNear(startOf(toolbar), [260 - 98 * Math.cos(radians), 260 - 98 * Math.sin(radians)]);
  });

  test("is found without edges only when it is burnt out", async () => {
    const burnt = await find(browser(ADDRESS, BURNT_OUT));
    expect(burnt.toolbar.field.edges).toBe("none");
    const flat = await find(browser(ADDRESS, { tabs: 205, toolbar: 205, field: 205 }));
    expect(flat.toolbar).toBeNull();
  });

  test("is found without edges in a toolbar that has its own", async () => {
    const toolbar = box(8, 44, 624, 38, 235);
    const icons = icon("back", 30, 63) + icon("forward", 66, 63) + icon("lock", 140, 63);
    const svg = box(0, 0, 640, 200, 205) + toolbar + icons + words(160, 63, ADDRESS);
    expect((await find(svg)).toolbar.field.edges).toBe("none");
  });

  test("is found in a large photo that shows it small, and so is a second one", async () => {
    const dark = { tabs: 32, toolbar: 60, field: 40, ink: 150 };
    const windows = browser("evil.test/office", dark) + browser(ADDRESS, { ...dark, top: 100 });
    const soft = '<filter id="soft"><feGaussianBlur stdDeviation="1.2"/></filter>';
    const svg = `${soft}<g transform="translate(900 700) scale(0.85)" filter="url(#soft)">${windows}</g>`;
    const { rivals } = await find(svg, 2592, 1944);
    expect(rivals.map(({ kind }) => kind)).toContain("toolbar");
  });

  test("is found by arrows that overexposure has thinned", async () => {
    const thin = (name: "back" | "forward", x: number): string =>
      `<g transform="translate(${x} 63) scale(0.65)">${icon(name, 0, 0)}</g>`;
    const buttons = thin("back", 24) + thin("forward", 60) + icon("reload", 96, 63);
    const svg = browser(ADDRESS, { ...BURNT_OUT, buttons: [], gap: 116 }) + buttons;
    expect((await find(svg)).toolbar?.buttons.kind).toBe("arrows");
    // Beside a plain toolbar, such faint signs are no second bar.
    const both = `${browser(ADDRESS)}<g transform="translate(0 100)">${svg}</g>`;
    expect((await find(both, 640, 260)).rivals.map(({ kind }) => kind)).not.toContain("toolbar");
  });

  test("holds all its text when overexposure leaves only the start of its edges", async () => {
    const start = box(122, 46, 160, 34, 250) + icon("lock", 140, 63);
    const svg = browser("", BURNT_OUT) + start + words(160, 63, `a-long-name.${ADDRESS}`);
    const { field } = (await find(svg)).toolbar;
    expect(field.right - field.left).toBeGreaterThan(260);
  });

  test("is not turned upside down by an icon like an arrow at the toolbar's right end", async () => {
    const start = box(122, 46, 220, 34, 238, 17) + icon("lock", 140, 63) + words(160, 63, ADDRESS);
    const rest = box(400, 46, 380, 34, 238, 17) + words(700, 63, "110% zoom");
    const icons = icon("lock", 804, 63) + icon("forward", 840, 63);
    const svg = browser("", { width: 900, field: 250 }) + start + rest + icons;
    expectNear(startOf((await find(svg, 900, 260)).toolbar), [122, 63]);
  });

  test("is not turned upside down by such an icon when its own arrows are blots", async () => {
    const blots = browser(ADDRESS, { width: 1200, buttons: ["lock", "lock", "lock"] });
    const icons = box(1070, 42, 130, 42, 250) + icon("lock", 1104, 63) + icon("forward", 1140, 63);
    expectNear(startOf((await find(blots + icons, 1200, 260)).toolbar), [122, 63]);
  });

  test("is none without buttons, as in a pop-up or a form", async () => {
    expect((await find(popUp(ADDRESS, 20, 20, 600))).toolbar).toBeNull();
  });

  test("never starts inside the address", async () => {
    const svg =
      browser("", { gap: 110, radius: 0, toolbar: 230, field: 215 }) +
      words(150, 63, "notthe-shop.example/office");
    expect((await find(svg)).toolbar?.field.left).toBeUndefined();
  });
});

describe("the strip", () => {
  test("holds the field at 64 pixels", async () => {
    const whole = stripOf((await find(browser(ADDRESS))).toolbar.field);
    expect(whole).toMatchObject({ bar: { top: 16, bottom: 80 }, cutLeft: false });
    expect(whole.photoPxPerPx).toBeCloseTo(35 / 64, 1);
  });

  test("has upright letters when the photo leans them", async () => {
    const leaning = `<g transform="translate(30 0) skewX(-10)">${browser("llllllllllll")}</g>`;
    const { image } = stripOf((await find(leaning)).toolbar.field);
    const raw = { width: image.width, height: image.height, channels: 1 as const };
    const firstStroke = async (top) => {
      const row = sharp(image.data, { raw }).extract({ left: 76, top, width: 60, height: 1 });
      return (await row.extractChannel(0).raw().toBuffer()).findIndex((tone) => tone < 170);
    };
    expect(await firstStroke(41)).toBeGreaterThan(0);
    expect(Math.abs((await firstStroke(41)) - (await firstStroke(55)))).toBeLessThanOrEqual(1);
  });
});

describe("rivals", () => {
  const kindsOf = async (svg) => (await find(svg, 640, 300)).rivals.map(({ kind }) => kind);

  test("include a toolbar drawn in the page, and a pop-up's bar", async () => {
    expect(await kindsOf(browser("evil.test") + browser(ADDRESS, { top: 86 }))).toContain(
      "toolbar",
    );
    expect(await kindsOf(browser(ADDRESS) + popUp("evil.test", 90, 120, 400))).toContain("field");
  });

  test("include a pop-up's bar in the place of a drawn toolbar's tabs", async () => {
    const drawn = browser(ADDRESS, { width: 400, top: 30 });
    expect(await kindsOf(drawn + popUp("evil.test", 0, 0, 400, 70))).toContain("text");
  });

  test("include a real toolbar whose edges cannot be seen", async () => {
    const real = browser("evil.test", { tabs: 205, toolbar: 205, field: 205 });
    expect(await kindsOf(real + browser(ADDRESS, { top: 100 }))).toContain("toolbar");
  });

  test("leave out a tab's title, a bookmark and a heading", async () => {
    const page = `${box(0, 86, 640, 30, 250)}${icon("lock", 20, 101)}${words(36, 101, "bank.example")}
      ${words(40, 190, "https://bank.example", 30, 30)}`;
    expect(await kindsOf(browser(ADDRESS, { title: "bank.example" }) + page)).toEqual([]);
  });

  test("leave out a tab beyond the end of a field's edges, but not a pop-up beside the window", async () => {
    const tab = box(380, 6, 250, 34, 240) + icon("lock", 396, 22) + words(412, 22, "bank.example");
    const start = box(122, 46, 185, 34, 238, 17) + icon("lock", 140, 63) + words(160, 63, ADDRESS);
    const tabs = { tabs: 200, field: 250, title: "" };
    expect(await kindsOf(browser("", tabs) + tab + start)).toEqual([]);
    const narrow = browser("", { ...tabs, width: 360, top: 40 });
    const beside = `${narrow}<g transform="translate(0 40)">${start}</g>${popUp("evil.test", 385, 16, 255, 70)}`;
    expect(await kindsOf(beside)).toContain("field");
  });

  test("leave out narrow tabs whose titles run together", async () => {
    const titles = [0, 1, 2, 3, 4].map(
      (at) => icon("lock", 100 + 72 * at, 22) + words(112 + 72 * at, 22, "bank.ex", 30, 13),
    );
    expect(await kindsOf(browser(ADDRESS) + box(0, 0, 640, 40, 222) + titles.join(""))).toEqual([]);
  });

  test("include a pop-up's address in the place of the bookmarks", async () => {
    const row = box(0, 86, 640, 34, 250) + words(200, 103, "secure-login.test/account/sign-in");
    expect(await kindsOf(browser(ADDRESS) + row)).toEqual(["field"]);
  });

  test("include a field of the bar's size whose arrows are blots", async () => {
    const other = browser("evil.test", { top: 100, buttons: ["lock", "lock", "lock"] });
    expect(await kindsOf(browser(ADDRESS) + other)).toContain("twin");
  });

  test("include a burnt-out bar above, of which only its icon and text are left", async () => {
    const real = browser("evil.test", { ...BURNT_OUT, buttons: [], gap: 116, title: "" });
    expect(await kindsOf(real + browser(ADDRESS, { ...BURNT_OUT, top: 100 }))).toContain("field");
  });

  test("leave out a list after its first rows", async () => {
    const row = (y) => box(20, y, 600, 30, 255, 0, 150) + words(30, y + 15, "Bread and butter");
    expect(await kindsOf(browser(ADDRESS) + [100, 138, 176, 214].map(row).join(""))).toEqual([
      "field",
      "field",
    ]);
  });

  test.each([
    ["Not secure evil.test", true],
    ["127.0.0.1:8443", true],
    ["about:blank", true],
    ["Notsecureeviltest:8443", true],
    ["account-checkexample/office", true],
    ["eviltest/account/sign-in", true],
    ["Search by name/number", false],
    ["H.Recovery code", false],
    ["evil.test/a - Chromium", true],
    ["shop.example — Mozilla Firefox", false],
    ["anna@shop.example", false],
    ["Search the shop. Offers from 2.50", false],
  ])("are bars by their text: %s is %s", (text, expected) => {
    expect(looksLikeAddress(text)).toBe(expected);
  });
});

test.each([
  ["Mail intranet.example Stock 2026 Bank", true],
  ["Mailintranet.exampleStock2026Bank", true],
  ["Not Secure evil.test", false],
  ["evil.test 110%", false],
  ["evil.test/ Stock Bank", false],
])("%s is a row of bookmarks: %s", (text, expected) => {
  expect(looksLikeBookmarks(text)).toBe(expected);
});

describe("the window", () => {
  async function shows(svg: string): Promise<boolean> {
    const { toolbar, found } = await find(svg, 640, 260);
    return showsSurroundings(toolbar, found);
  }

  test("may have a row of tabs that runs out of the photo", async () => {
    const tabs = box(-10, 20, 700, 60, 250) + box(-10, 25, 700, 56, 215);
    const title = words(60, 53, "Sign in to the office", 30, 16);
    expect(await shows(browser(ADDRESS, { top: 40 }) + tabs + title)).toBe(true);
  });

  test("must show what is above the bar", async () => {
    expect(await shows(browser(ADDRESS))).toBe(true);
    expect(await shows(browser(ADDRESS, { top: -30 }))).toBe(false);
    const cut = browser(`evil.test/${"a long path ".repeat(5)}`, { left: -260, width: 900 });
    expect(await shows(cut + browser(ADDRESS, { top: 100 }))).toBe(false);
    expect(await shows(`${browser(ADDRESS, { top: 52 })}<svg height="86">${cut}</svg>`)).toBe(
      false,
    );
  });

  test("holds a code only below its toolbar and within its width", async () => {
    const { toolbar } = await find(browser(ADDRESS, { left: 120, top: 80, width: 400 }), 640, 260);
    const holds = (x, y) => {
      const corners = [0, 1, 2, 3].map((i) => ({
        x: x + 40 * Number(i % 3 > 0),
        y: y + 40 * (i >> 1),
      }));
      return liesBelow(toolbar, { text: "", corners });
    };
    expect([holds(130, 200), holds(470, 200)]).toEqual([true, true]);
    expect([holds(40, 200), holds(560, 200), holds(300, 20)]).toEqual([false, false, false]);
  });
});

test("noise holds no bar, and a picture with too many lines is given up", () => {
  const noise = { width: 300, height: 300, data: seededBytes("noise")(300 * 300) };
  expect(chooseToolbar(survey(noise)?.candidates ?? [])).toBeNull();
  const data = new Uint8Array(1000 * 600).map((_, i) => {
    const [x, y] = [i % 1000, Math.floor(i / 1000)];
    return y % 9 < 3 && x % 28 < 18 && x % 4 < 2 ? 0 : 255;
  });
  expect(survey({ width: 1000, height: 600, data })).toBeNull();
});
