import { expect, test } from "vitest";
import { Fit, type Line } from "../../../main/address-bar/ocr/fit.ts";
import { glyphsOf, ROWS } from "../../../main/address-bar/ocr/glyphs.ts";
import { type Contest, settle } from "../../../main/address-bar/ocr/weigh.ts";

const COLUMNS = 120;

/** The text in the stroke alphabet itself. */
function written(text: string): Line {
  const line = { columns: COLUMNS, cells: new Float32Array(COLUMNS * ROWS) };
  let column = 12;
  for (const symbol of text) {
    const { cells, inks, advance } = glyphsOf(symbol).find(({ stretch }) => stretch === 0);
    for (const [at, cell] of cells.entries()) line.cells[column * ROWS + cell] = inks[at];
    column += advance;
  }
  return line;
}

/** The network has read "deli", and has no vote. */
function contestOn(text: string, isDotted: boolean): Contest {
  const witnesses = {
    fit: new Fit(written(text)),
    likelihoods: [() => 0],
    isDotted: () => isDotted,
  };
  return settle({ opening: "", host: "deli", closing: "" }, witnesses);
}

test("an l is no rival of an i whose dot plainly stands apart", () => {
  const [unsure, sure] = [contestOn("deli", false), contestOn("deli", true)];
  expect([unsure.claim.host, sure.claim.host]).toEqual(["deli", "deli"]);
  expect(unsure.rival.host).toBe("dell");
  expect(sure.rival.host).not.toBe("dell");
});

test("a dent in an l does not make it an i against the fit", () => {
  expect(contestOn("dell", true).claim.host).toBe("dell");
});
