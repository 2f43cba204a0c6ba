import { describe, expect, it } from "vitest";
import { bytes, floats, kernels, reserve, signedBytes, words } from "../../main/prnu/kernels.ts";
import { seededUniform } from "../../main/simulator/random.ts";
import * as plain from "./plain.ts";

const { times, transpose } = plain;
const VECTOR = 16;
const ROW = 64 * VECTOR;
const LANES = [0, 1, 2, 3];
const [A, B, C, D, E] = times(5, () => reserve(64 * ROW));
const between = seededUniform("kernels");

const randomPlanes = (columns, rows, low = -20, high = 20) =>
  LANES.map(() => times(rows, () => times(columns, () => between(low, high))));
const indexOf = (address, lane, x, y) => (address + y * ROW + x * VECTOR) / 4 + lane;
const read = (address, lane, columns, rows) =>
  times(rows, (y) => times(columns, (x) => floats[indexOf(address, lane, x, y)]));

function write(address, planes) {
  for (const [lane, plane] of planes.entries()) {
    for (const [y, row] of plane.entries()) {
      for (const [x, value] of row.entries()) floats[indexOf(address, lane, x, y)] = value;
    }
  }
}

function expectClose(actual, expected, tolerance = 1e-3) {
  const [got, wanted] = [actual.flat(), expected.flat()];
  expect(got).toHaveLength(wanted.length);
  expect(Math.max(...got.map((value, i) => Math.abs(value - wanted[i])))).toBeLessThan(tolerance);
}

describe("gather", () => {
  const pixels = times(8, () => times(40, () => Math.floor(between(0, 256))));
  const square = (lane) => pixels.map((row) => row.slice(10 * lane, 10 * lane + 8));

  it("puts four squares into four lanes", () => {
    bytes.set(pixels.flat(), A);
    kernels.gather(A, 40, 10, 8, B, VECTOR, ROW);
    for (const lane of LANES) expect(read(B, lane, 8, 8)).toEqual(square(lane));
  });

  it("turns them when the steps are swapped", () => {
    bytes.set(pixels.flat(), A);
    kernels.gather(A, 40, 10, 8, B + 7 * ROW, -ROW, VECTOR);
    for (const lane of LANES)
      expect(read(B, lane, 8, 8)).toEqual(transpose(square(lane)).reverse());
  });
});

describe.each([false, true])("the wavelet, vertical: %s", (vertical) => {
  const along = vertical ? transpose : (plane) => plane;
  const size = (length, lines) => (vertical ? [lines, length] : [length, lines]);

  it("analyses", () => {
    const planes = randomPlanes(30, 5);
    write(A, planes.map(along));
    kernels.analyse(A, B, C, ROW, ...size(12, 5), vertical);
    for (const lane of LANES) {
      const expected = planes[lane].map(plain.analyse);
      expectClose(
        along(read(B, lane, ...size(12, 5))),
        expected.map(({ low }) => low),
      );
      expectClose(
        along(read(C, lane, ...size(12, 5))),
        expected.map(({ high }) => high),
      );
    }
  });

  it("synthesises", () => {
    const [low, high] = [randomPlanes(12, 5), randomPlanes(12, 5)];
    write(A, low.map(along));
    write(B, high.map(along));
    kernels.synthesise(A, B, C, ROW, ...size(9, 5), vertical);
    for (const lane of LANES) {
      const expected = low[lane].map((row, y) => plain.synthesise(row, high[lane][y]));
      expectClose(along(read(C, lane, ...size(18, 5))), expected);
    }
  });

  it("gives back what it analysed, from sample 6 on", () => {
    const planes = randomPlanes(30, 5);
    write(A, planes.map(along));
    kernels.analyse(A, B, C, ROW, ...size(12, 5), vertical);
    kernels.synthesise(B, C, D, ROW, ...size(9, 5), vertical);
    expectClose(
      along(read(D, 2, ...size(18, 5))),
      planes[2].map((row) => row.slice(6, 24)),
    );
  });
});

it("takes a plane's blur from it", () => {
  const planes = randomPlanes(7, 7);
  write(A, planes);
  kernels.sharpen(A, B, ROW, 7);
  for (const lane of LANES) expectClose(read(B, lane, 7, 7), plain.sharpen(planes[lane]));
});

it("shrinks details by their variance and brightness", () => {
  const [details, brightness] = [randomPlanes(11, 11), randomPlanes(11, 11, -10, 540)];
  write(A, details);
  write(B, brightness);
  kernels.shrink(A, B, C, ROW, 11, 10, 506);
  for (const lane of LANES) {
    expectClose(read(A, lane, 11, 11), plain.shrink(details[lane], brightness[lane], 10, 506));
  }
});

describe.each([4, 16, 32])("the Fourier transform of %i points", (size) => {
  function transform() {
    const planes = randomPlanes(size, 2);
    write(A, planes);
    const angles = times(size / 2, (k) => (2 * Math.PI * k) / size);
    floats.set(
      angles.flatMap((angle) => [Math.cos(angle), -Math.sin(angle)]),
      C / 4,
    );
    const reversed = (n) => [...(n + size).toString(2).slice(1)].reverse().join("");
    bytes.set(
      times(size, (n) => Number.parseInt(reversed(n), 2)),
      D,
    );
    kernels.fft(A, A + ROW, VECTOR, B, size, C, D);
    return planes;
  }

  it("is the sum that defines it", () => {
    for (const [lane, rows] of transform().entries()) {
      expectClose(read(B, lane, 2 * size, 1), plain.dft(...rows));
    }
  });

  it("splits into the transforms of two real rows", () => {
    const planes = transform();
    kernels.splitRows(B, size, size / 2, E, ROW);
    for (const [lane, rows] of planes.entries()) {
      const spectra = rows.map((row) =>
        plain.dft(
          row,
          times(size, () => 0),
        ),
      );
      const expected = times(size / 2, (k) =>
        spectra.flatMap((s) => [2 * s[2 * k], 2 * s[2 * k + 1]]),
      );
      expectClose(read(E, lane, 4, size / 2), expected);
    }
  });
});

it("sums the power around each frequency", () => {
  const spectra = randomPlanes(18, 6);
  write(A, spectra);
  kernels.localPower(A, B, ROW, 9, 6);
  for (const lane of LANES) {
    const written = read(B + ROW + 2 * VECTOR, lane, 14, 4);
    const power = written.map((row) => row.filter((_, x) => x % 2 === 0));
    expectClose(power, plain.localPower(spectra[lane]), 0.01);
  }
});

it("flattens a band into bytes, clamping an outlier", () => {
  const [spectra, powers] = [randomPlanes(2, 48), randomPlanes(1, 48, 1, 500)];
  spectra[1][7][0] = 5000;
  write(A, spectra);
  write(B, powers);
  const table = times(48, (i) => ({ y: (i * 5) % 48, angle: between(0, 7) }));
  for (const [i, { y, angle }] of table.entries()) {
    words[C / 4 + 3 * i] = y * ROW;
    floats.set([Math.cos(angle), Math.sin(angle)], C / 4 + 3 * i + 1);
  }
  kernels.flattenBand(A, B, C, 24, 3, 32, D, E + 64, 100, E);
  for (const lane of LANES) {
    const points = table.map(({ y, angle }) => {
      const [re, im] = spectra[lane][y];
      return { re, im, power: powers[lane][y][0], angle };
    });
    const { deviation, values } = plain.flattenBand(points, 3, 32);
    expect(floats[E / 4 + lane]).toBeCloseTo(deviation, 2);
    const from = E + 64 + 100 * lane;
    expectClose([...signedBytes.subarray(from, from + 96)], values, 0.501);
  }
});

describe("runs of bytes", () => {
  const LENGTH = 192;
  const run = (address) => [...signedBytes.subarray(address, address + LENGTH)];
  function fill(address) {
    signedBytes.set(
      times(LENGTH, () => Math.round(between(-127, 127))),
      address,
    );
    return run(address);
  }

  it("have a dot product", () => {
    const expected = plain.dot(fill(A), fill(B));
    expect(kernels.dot(A, B, LENGTH)).toBe(expected);
  });

  it("change sign under a mask", () => {
    const before = fill(A);
    kernels.flipSigns(A, LENGTH, 0xff00ff00);
    expect(run(A)).toEqual(before.map((value, i) => (i % 2 ? 0 - value : value)));
  });

  it("accumulate", () => {
    const values = fill(A);
    floats.fill(3, B / 4, B / 4 + LENGTH);
    kernels.accumulate(B, A, LENGTH, -0.25);
    expectClose(
      [...floats.subarray(B / 4, B / 4 + LENGTH)],
      values.map((value) => 3 - value / 4),
    );
  });

  it("come back from two bits as the nearest level", () => {
    const values = times(LENGTH, () => Math.fround(between(-900, 900)));
    floats.set(values, A / 4);
    kernels.pack(A, LENGTH, B);
    kernels.unpack(B, LENGTH, C);
    expect(run(C)).toEqual(plain.quantise(values));
  });
});
