import { expect, test } from "vitest";
import { closeLook, type Finding } from "../../../main/address-bar/ocr/close-look.ts";
import { Fit } from "../../../main/address-bar/ocr/fit.ts";
import { type Glyph, glyphsOf } from "../../../main/address-bar/ocr/glyphs.ts";
import { layOut } from "../../../main/address-bar/ocr/layout.ts";
import { rivalsOf } from "../../../main/address-bar/ocr/rivals.ts";
import { bar, painted, type Shape, shapeOfGlyph } from "../../../main/address-bar/ocr/shapes.ts";

const COLUMNS = 120;
const POSE = { column: 12, stretch: 0, lean: 0, baseline: 0, xLine: 1, rise: 0 };
/** Enough to close the gap under an i's dot. */
const BLUR = 0.17;

function usualGlyph(symbol: string): Glyph {
  return glyphsOf(symbol).findLast(({ stretch }) => stretch === 0);
}

function shapeOfText(text: string): Shape {
  let columns = 0;
  return [...text].flatMap((symbol) => {
    const [glyph, left] = [usualGlyph(symbol), columns / 16];
    columns += glyph.advance;
    return shapeOfGlyph(glyph).map(({ y, specks }) => ({
      y,
      specks: specks.map(({ x, area }) => ({ x: left + x, area })),
    }));
  });
}

/** The network has no vote. */
function lookAt(shape: Shape, host: string): Finding {
  const blurred = (blur: number, times: number) => ({
    columns: COLUMNS,
    ...painted([0, COLUMNS], { ...POSE, blurAcross: blur, blurDown: blur }, [{ shape, times }]),
  });
  return closeLook(
    { opening: "", host, closing: "" },
    { fit: new Fit(blurred(0.12, 1)), likelihoods: [() => 0], raw: blurred(BLUR, 1), spread: 0.13 },
  );
}

function nearest({ likenesses }: Finding) {
  return likenesses.reduce((a, b) => (b.share > a.share ? b : a));
}

test.each([
  ["deli", "deli"],
  ["deli", "dell"],
  ["dell", "deli"],
  ["dell", "deil"],
])("a blurred %s that the network read as %s is found to be itself", (shown, read) => {
  const finding = lookAt(shapeOfText(shown), read);
  expect(finding.claim.host).toBe(shown);
  expect(nearest(finding).share).toBeLessThan(0.4);
});

test("two letters in the place of two others are a rival", () => {
  const cells = painted([0, COLUMNS], { ...POSE, blurAcross: 0.12, blurDown: 0.12 }, [
    { shape: shapeOfText("old"), times: 1 },
  ]);
  const fit = new Fit({ columns: COLUMNS, ...cells });
  const layout = layOut(fit, [..."okf"], fit.anywhere(), fit.anywhere());
  const [best] = rivalsOf(fit, [..."okf"], layout).sort((a, b) => a.lead - b.lead);
  expect(best).toMatchObject({ at: 1, count: 2, put: "ld" });
  expect(best.lead).toBeLessThan(0);
});

test.each([
  ["more ink to the right of an i's dot", bar(0.42, 1.3, 1.46, 0.14), "ide", "í"],
  ["a dot above an n's second stem", bar(0.87, 1.17, 1.4, 0.2), "nod", "ri"],
  ["a gap before an m's middle stem", bar(0.68, 0.72, 1, -0.18), "me", "rn"],
  ["a dot under an e", bar(0.53, -0.38, -0.15, 0.2), "eld", "e\u0323"],
])("%s is seen through the blur", (_name, mark, text, lookAlike) => {
  const { likenesses } = lookAt([...shapeOfText(text), ...mark], text);
  expect(likenesses.find((one) => one.lookAlike === lookAlike).share).toBeGreaterThan(0.6);
});
