// Address bars that are drawn and then spoiled as a camera would. They need no browser.
import sharp from "sharp";
import { resample } from "../../../main/address-bar/ocr/plane.ts";
import type { BarStrip } from "../../../main/address-bar/read-bar.ts";
import { blurInPlace } from "../../../main/simulator/blur.ts";
import { encodeJpeg } from "../../../main/simulator/photograph.ts";
import { NORMAL_OF_BYTE, seededBytes, seededUniform } from "../../../main/simulator/random.ts";

export const FONTS = ["DejaVu Sans", "Liberation Sans", "Noto Sans", "Cantarell", "Inter"];

/** In the screen's pixels at 100 %. */
const [BAR_PX, MARGIN_PX] = [32, 8];

export const CLEAN = {
  seed: "clean",
  font: FONTS[0],
  fontPx: 14,
  widthPx: 620,
  dark: false,
  /** The opacity of what stands before and after the bright part of the address. */
  dim: 0.6,
  icons: 1,
  chip: "",
  /** The screen's pixels for each of those at 100 %. */
  density: 2,
  /** The photo's pixels for each of those at 100 %. */
  magnification: 2,
  blurPx: 0.6,
  noise: 0,
  exposure: 1,
  jpegQuality: 95,
  /** What an inexact rectification leaves. */
  slope: 0,
  dropPx: 0,
  /** More SVG, drawn last. */
  over: "",
};

export function randomLook(seed: string): typeof CLEAN {
  const between = seededUniform(`strip:${seed}`);
  const pick = (items) => items[Math.floor(between(0, items.length))];
  return {
    ...CLEAN,
    seed,
    font: pick(FONTS),
    fontPx: between(13, 15),
    dark: pick([false, true]),
    dim: between(0.5, 0.75),
    icons: pick([1, 2]),
    chip: pick(["", "", "", "", "", "Not secure", "Nicht sicher", "Non sécurisé", "不安全"]),
    density: pick([1, 1, 1.25, 1.5, 2]),
    magnification: between(1.4, 3),
    blurPx: between(0.6, 1.5),
    noise: between(1, 5),
    exposure: between(0.6, 1.1),
    jpegQuality: Math.floor(between(75, 96)),
    slope: between(-0.003, 0.003),
    dropPx: between(-1, 1),
  };
}

/** The part of `address` in braces is bright, and the rest is dim. */
function svgOf(address: string, look: typeof CLEAN): string {
  const [toolbar, field, ink] = look.dark
    ? ["#3c3c3c", "#282828", "#e8e8e8"]
    : ["#fff", "#edf0f4", "#1f1f1f"];
  const [width, height] = [look.widthPx + 2 * MARGIN_PX, BAR_PX + 2 * MARGIN_PX];
  const [before, bright = "", after = ""] = address.replaceAll("&", "&amp;").split(/[{}]/);
  const icon = (x) =>
    `<path d="M${x + 1} 23h10v8h-10zM${x + 3} 23v-3a3 3 0 0 1 6 0v3" fill="none" stroke="${ink}" stroke-width="1.4"/>`;
  const icons = Array.from({ length: look.icons }, (_, index) => icon(20 + 28 * index));
  const left = 20 + 28 * look.icons;
  const chip =
    look.chip &&
    `<tspan font-size="${look.fontPx - 1}">${look.chip}</tspan><tspan font-family="Liberation Sans">    </tspan>`;
  return `<svg width="${Math.round(width * look.density)}" height="${height * look.density}" viewBox="0 0 ${width} ${height}">
    <rect width="100%" height="100%" fill="${toolbar}"/>
    <rect x="8" y="8" width="${look.widthPx}" height="${BAR_PX}" rx="12" fill="${field}"/>
    ${icons.join("")}
    <text x="${chip ? left - 10 : left}" y="${29 + look.dropPx}" transform="skewY(${look.slope * 57.3})" xml:space="preserve"
      font-family="${look.font}" font-size="${look.fontPx}" fill="${ink}">${chip}<tspan><tspan fill-opacity="${look.dim}">${before}</tspan>${bright}<tspan fill-opacity="${look.dim}">${after}</tspan></tspan></text>
    <rect x="${width - 48}" y="8" width="28" height="${BAR_PX}" fill="${field}"/>
    <rect x="${width - 20}" y="14" width="12" height="20" fill="${field}"/>
    <rect x="${width - 8}" width="8" height="100%" fill="${toolbar}"/>
    ${icon(width - 36)}${look.over}</svg>`;
}

async function greyOf(file: Uint8Array) {
  const { data, info } = await sharp(file)
    .extractChannel("green")
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

function scaled(image, width: number, height: number) {
  const whole = { left: 0, top: 0, right: image.width, bottom: image.height };
  return resample(image, whole, Math.round(width), Math.round(height));
}

export async function drawStrip(address: string, changes = {}): Promise<BarStrip> {
  const look = { ...CLEAN, ...changes };
  const [width, height] = [look.widthPx + 2 * MARGIN_PX, BAR_PX + 2 * MARGIN_PX];
  const screen = await greyOf(Buffer.from(svgOf(address, look)));
  const light = scaled(screen, width * look.magnification, height * look.magnification);
  blurInPlace(light, look.blurPx);
  const chance = seededBytes(`${look.seed}:${address}`)(light.data.length);
  const levels = new Uint8ClampedArray(
    light.data.map((value, at) => {
      const level = value * look.exposure;
      return level + look.noise * Math.sqrt(level / 255) * NORMAL_OF_BYTE[chance[at]];
    }),
  );
  const photo = await greyOf(await encodeJpeg({ ...light, data: levels }, look.jpegQuality));
  const strip = scaled(photo, 2 * width, 2 * height);
  return {
    image: { ...strip, data: new Uint8Array(new Uint8ClampedArray(strip.data)) },
    bar: { left: 16, top: 16, right: strip.width - 16, bottom: 80 },
    photoPxPerPx: look.magnification / 2,
    cutLeft: false,
  };
}
