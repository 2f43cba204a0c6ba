import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  findPaymentNumber,
  MAX_CARD_CHARACTERS,
  numberInScan,
  secretNumberIn,
} from "../../main/contract/card-text.ts";
import { hidPosDecoder, PART_GAP_MS } from "../../main/scanners/hid-pos.ts";
import { decodeSwipe } from "../../main/scanners/magtek.ts";
import { characterRows, decimalSign } from "../../renderer/cashier/keyboard/layouts.ts";
import { KeyRuns } from "../../renderer/ui/wedge/key-runs.ts";
import { barcode, type Layout, swipe } from "./fake-hid.ts";

const SEEDED = { seed: 20_241, numRuns: 200 };
const VISA = "4111111111111111";
const TRACK_1 = `%B${VISA}^LOVELACE/ADA^29121010000000987?`;
const TRACK_2 = `;${VISA}=29121010000987?`;

const layouts = fc.constantFrom<Layout>("honeywell", "shifted", "newland");
const codes = (minLength: number, maxLength = MAX_CARD_CHARACTERS) =>
  fc.string({ unit: fc.constantFrom(..."ABCXYZabc012-/"), minLength, maxLength, size: "max" });
const decoderFor = (layout: Layout) => hidPosDecoder(layout === "newland" ? layout : "with-aim");

function scansOf(layout: Layout, reports: Buffer[]) {
  const decode = decoderFor(layout);
  return reports.flatMap((report, atMs) => decode(report, atMs) ?? []);
}

describe("a barcode scanner's reports", () => {
  test("give the code in every layout, in however many parts", async () => {
    const property = fc.property(layouts, codes(1), codes(1), (layout, first, second) => {
      const reports = [...barcode(first, layout), ...barcode(`${second}\r\n`, layout)];
      expect(scansOf(layout, reports)).toEqual([{ number: first }, { number: second }]);
    });
    await fc.assert(property, SEEDED);
  });

  test("never throw, and give a bounded number, whatever their bytes", async () => {
    const nearlyValid = fc
      .tuple(fc.uint8Array({ minLength: 64, maxLength: 64 }), fc.nat(60))
      .map(([bytes, length]) => Buffer.from([2, length, ...bytes.subarray(2)]));
    const report = fc.oneof(nearlyValid, fc.uint8Array({ maxLength: 80 }).map(Buffer.from));
    const property = fc.property(layouts, fc.array(report, { maxLength: 30 }), (layout, all) => {
      for (const { number } of scansOf(layout, all))
        expect(number ?? "none").toMatch(/^\P{Cc}{1,128}$/u);
    });
    await fc.assert(property, SEEDED);
  });

  test("do not join a scan whose end was lost to the next one", async () => {
    const property = fc.property(layouts, codes(57), codes(1), (layout, lost, next) => {
      const decode = decoderFor(layout);
      for (const part of barcode(lost, layout).slice(0, -1)) expect(decode(part, 0)).toBeNull();
      const scans = barcode(next, layout).map((part) => decode(part, PART_GAP_MS + 1));
      expect(scans.at(-1)).toEqual({ number: next });
    });
    await fc.assert(property, SEEDED);
    const [cutOff] = barcode("x".repeat(60));
    const ofAnotherKind = barcode("1042", "honeywell", "]Q1");
    expect(scansOf("honeywell", [cutOff, ...ofAnotherKind])).toEqual([{ number: "1042" }]);
  });

  test("of an oversized code are one unreadable scan, and the next is read", () => {
    expect(
      scansOf("shifted", barcode("7".repeat(5000), "shifted").concat(barcode("1042"))),
    ).toEqual([{ number: null }, { number: "1042" }]);
  });

  test("are read as UTF-8 across parts, else as Latin-1", () => {
    const name = `${"a".repeat(55)}ü`;
    const reports = [...barcode(name), ...barcode(Buffer.from("Zoë", "latin1"))];
    expect(scansOf("honeywell", reports)).toEqual([{ number: name }, { number: "Zoë" }]);
  });
});

describe("a swipe", () => {
  test.each([
    ["track 2 first", ["%B111222333^A/B^1?", TRACK_2], [], VISA],
    ["track 1 if track 2 has its error bit", [TRACK_1, ";999=1?"], [0, 1], VISA],
    ["a track whose other status bits are set", ["", TRACK_2], [0, 2], VISA],
    ["nothing if both have errors", [TRACK_1, TRACK_2, ";0155=1?"], [1, 1], null],
    ["nothing from track 3", ["", "", ";0155=1?"], [], null],
    ["nothing from a track without sentinels", ["B77^LOVELACE/ADA^2912"], [], null],
    ["nothing from a driving licence's address", ["%CASAN JOSE^DOE$JO^1 MAIN ST^?"], [], null],
  ])("gives %s", (_, tracks, errors, number) => {
    expect(decodeSwipe(swipe(tracks, errors))).toEqual({ number });
  });

  test("gives the number alone, whatever the name and the discretionary data", async () => {
    const digits = fc.stringMatching(/^\d{6,19}$/);
    const name = fc.stringMatching(/^[A-Z0-9/ .;=]{0,26}$/);
    const property = fc.property(digits, name, digits, fc.nat(1), (number, holder, rest, error) => {
      const tracks = [`%B${number}^${holder}^${rest}?`, `;${number}=${rest}?`];
      expect(decodeSwipe(swipe(tracks, [0, error]))).toEqual({ number });
      expect(numberInScan(tracks.join("\r"))).toBe(number);
    });
    await fc.assert(property, SEEDED);
  });

  test("never throws, and gives a bounded number, whatever its bytes", async () => {
    const bytes = fc.uint8Array({ minLength: 320, maxLength: 360, size: "max" });
    const property = fc.property(bytes, (report) => {
      report.set([0, 0]);
      report.set(Buffer.from(";1"), 117);
      expect(decodeSwipe(report).number ?? "0").toMatch(/^\d{1,110}$/);
    });
    await fc.assert(property, SEEDED);
  });
});

test.each([
  ["]E04006381333931", "4006381333931"],
  ["\x02ada@example.org\x03", "ada@example.org"],
  [`${TRACK_1};E?`, VISA],
  [`%E?${TRACK_2}`, VISA],
  ["%E?;E?+0155?", null],
  ["%B3782 822463 10005^A/B^1?", "378282246310005"],
  ["%GIFT-77?", "GIFT-77"],
  ["%ADA LOVELACE?", null],
  [";60012345?", "60012345"],
  ["%B60012345^LOVELACE/A", null],
  [`%B${VISA}&LOVELACE-ADA&2912_ö${VISA}^2912_`, VISA],
  ["  ", null],
])("the scan %j holds the number %j", (sent, number) => {
  expect(numberInScan(sent)).toBe(number);
});

test("a payment card's number is found however it is written, and other numbers are not", () => {
  for (const text of ["4111 1111 1111 1111", "no. 7 4111-1111-1111-1111 12 29", TRACK_2])
    expect(secretNumberIn(text), text).toBe(VISA);
  expect(findPaymentNumber("３７８２８２２４６３１０００５")).toBe("378282246310005");
  // The last two pass Luhn's check.
  for (const text of ["4111111111111112", "R-1042", ";1", "20261220043800", "0000000000000000"])
    expect(secretNumberIn(text), text).toBeNull();
});

describe("keys", () => {
  /** "\n" is Enter. Each burst follows the one before it after `pauseMs`. */
  function play(bursts: string[], paceMs: number, pauseMs = 1000) {
    const scans: string[] = [];
    const runs = new KeyRuns((text) => scans.push(text));
    let atMs = 0;
    const verdicts = bursts.map((burst) => {
      atMs += pauseMs;
      return [...burst].map((key) => {
        atMs += paceMs;
        return runs.press(key === "\n" ? "Enter" : key, atMs);
      });
    });
    runs.end();
    return { scans, verdicts };
  }

  test("at a scanner's pace are one scan, whose Enter is caught", async () => {
    const suffixes = fc.constantFrom("\n", "\n\n");
    const property = fc.property(codes(4), fc.nat(35), suffixes, (code, paceMs, suffix) => {
      const { scans, verdicts } = play([code + suffix, code + suffix], paceMs);
      expect(scans).toEqual([code, code]);
      expect(new Set(verdicts[1].slice(code.length))).toEqual(new Set(["caught"]));
    });
    await fc.assert(property, SEEDED);
  });

  test("at a person's pace are never caught", async () => {
    const pace = fc.integer({ min: 45, max: 400 });
    const property = fc.property(fc.array(codes(1, 20)), pace, (words, paceMs) => {
      const { scans, verdicts } = play([words.join("\n")], paceMs);
      expect([scans, verdicts.flat().includes("caught")]).toEqual([[], false]);
    });
    await fc.assert(property, SEEDED);
  });

  test("of two tracks with Enter between them are one scan, also from a slow reader", () => {
    expect(play([`${TRACK_1}\n`, `${TRACK_2}\n`], 70, 250).scans).toEqual([TRACK_1 + TRACK_2]);
  });

  test("of a long code need no Enter, and of a short one need more speed", () => {
    expect(play(["40063813"], 10).scans).toEqual(["40063813"]);
    expect(play(["42\n"], 5).scans).toEqual(["42"]);
    expect(play(["42\n"], 30).scans).toEqual([]);
  });

  test("that a cashier types straight after a swipe are no part of it", () => {
    const { scans, verdicts } = play([`${TRACK_2}\n`, "5"], 5, 100);
    expect([scans, verdicts[1]]).toEqual([[TRACK_2], ["begins"]]);
  });
});

test("the on-screen keyboard has all of ASCII, and the locale's decimal sign", () => {
  const keys = (["letters", "symbols", "accents"] as const).flatMap((layer) =>
    [false, true].flatMap((shifted) => characterRows(layer, shifted, "").flat()),
  );
  const ascii = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index));
  expect(keys).toEqual(expect.arrayContaining([...ascii, ..."éÉüßñ"]));
  expect(characterRows("digits", false, decimalSign("de-DE")).at(-1)).toEqual(["0", ","]);
});
