// Plain versions of the kernels in native/, written from their definitions. They take and return
// ordinary arrays; a plane is an array of rows.

const LOW = [
  0.0322231006040427, -0.012603967262037833, -0.09921954357684722, 0.29785779560527736,
  0.8037387518059161, 0.49761866763201545, -0.02963552764599851, -0.07576571478927333,
];
const HIGH = LOW.map((_, k) => (k % 2 ? -1 : 1) * LOW[7 - k]);

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const total = (values) => values.reduce((a, b) => a + b, 0);
export const transpose = (plane) => plane[0].map((_, x) => plane.map((row) => row[x]));

export function analyse(samples) {
  const filter = (taps) =>
    times((samples.length - 6) / 2, (i) => total(taps.map((tap, k) => tap * samples[2 * i + k])));
  return { low: filter(LOW), high: filter(HIGH) };
}

export function synthesise(low, high) {
  return times(2 * low.length - 6, (n) =>
    total(
      low.map((_, i) => low[i] * (LOW[n + 6 - 2 * i] ?? 0) + high[i] * (HIGH[n + 6 - 2 * i] ?? 0)),
    ),
  );
}

function windowSum(plane, x, y, radius) {
  const side = 2 * radius + 1;
  return total(
    times(
      side * side,
      (i) => plane[y - radius + Math.floor(i / side)]?.[x - radius + (i % side)] ?? 0,
    ),
  );
}

export function sharpen(plane) {
  const within = (at) => Math.max(0, Math.min(plane.length - 1, at));
  const blur = (row) =>
    row.map((value, x) => (row[within(x - 1)] + 2 * value + row[within(x + 1)]) / 4);
  const blurred = transpose(transpose(plane.map(blur)).map(blur));
  return plane.map((row, y) => row.map((value, x) => value - blurred[y][x]));
}

export function shrink(details, brightness, noiseVariance, white) {
  const squares = details.map((row) => row.map((value) => value * value));
  return details.map((row, y) =>
    row.map((value, x) => {
      const level = Math.max(0, brightness[y][x] / white);
      const unclipped = Math.max(0, Math.min(1, 32 * (1 - level)));
      const variance = windowSum(squares, x, y, 2) / 25;
      return (value * Math.sqrt(level) * unclipped * noiseVariance) / (noiseVariance + variance);
    }),
  );
}

/** Real and imaginary parts, interleaved. */
export function dft(real, imaginary) {
  return real.flatMap((_, k) => {
    const angles = real.map((_, n) => (-2 * Math.PI * k * n) / real.length);
    return [
      total(angles.map((a, n) => real[n] * Math.cos(a) - imaginary[n] * Math.sin(a))),
      total(angles.map((a, n) => real[n] * Math.sin(a) + imaginary[n] * Math.cos(a))),
    ];
  });
}

/** Of a plane of interleaved complex numbers, without its border. */
export function localPower(spectrum) {
  const power = spectrum.map((row) =>
    times(row.length / 2, (x) => row[2 * x] ** 2 + row[2 * x + 1] ** 2),
  );
  return times(power.length - 2, (y) =>
    times(power[0].length - 2, (x) => windowSum(power, x + 1, y + 1, 1)),
  );
}

/** `points` holds `{ re, im, power, angle }` for (u, v), then (u, -v), and so on. */
export function flattenBand(points, peak, unit) {
  const typical = points.length / total(points.map(({ power }) => 1 / power));
  const damped = points.map(({ re, im, power, angle }) => {
    const gain = 1 / (1 + power / (peak * typical));
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return { re: gain * (re * cos - im * sin), im: gain * (re * sin + im * cos) };
  });
  const deviation = Math.sqrt(total(damped.map(({ re, im }) => re * re + im * im)) / points.length);
  const values = times(points.length / 2, (i) => {
    const [up, down] = [damped[2 * i], damped[2 * i + 1]];
    return [up.re + down.re, down.re - up.re, up.im + down.im, up.im - down.im];
  });
  const clamp = (value) => Math.max(-127, Math.min(127, (value * unit) / deviation));
  return { deviation, values: values.flat().map(clamp) };
}

export const dot = (a, b) => total(a.map((value, i) => value * b[i]));

/** What a value comes back as after `pack` and `unpack`. */
export function quantise(values) {
  const step = 0.9816 * Math.sqrt(dot(values, values) / values.length);
  return values.map((value) => (value < 0 ? -1 : 1) * (Math.abs(value) > step ? 52 : 15));
}
