import QRCode from "qrcode";
import sharp from "sharp";
import type { GreyImage } from "../../main/photo/image.ts";

const grey = (level: number) => `rgb(${level},${level},${level})`;

export function box(x, y, width, height, level, radius = 0, outline = level): string {
  const paint = `fill="${grey(level)}" stroke="${grey(outline)}"`;
  return `<rect x="${x}" y="${y}" width="${width}" height="${height}" rx="${radius}" ${paint}/>`;
}

/** `y` is the middle of the line. */
export function words(x, y, text, level = 30, size = 14): string {
  const font = `font-family="Noto Sans, Arial, sans-serif" font-size="${size}"`;
  return `<text x="${x}" y="${y + 0.36 * size}" ${font} fill="${grey(level)}">${text}</text>`;
}

const ICONS = {
  back: "M7 0H-6M0-6L-6 0L0 6",
  forward: "M-7 0H6M0-6L6 0L0 6",
  previous: "M3-7L-4 0L3 7",
  next: "M-3-7L4 0L-3 7",
  reload: "M6 2A6 6 0 1 1 5-4M6-7V-2H1",
  lock: "M-4-1H4V6H-4ZM-2-1V-5H2V-1",
  close: "M-4-4L4 4M4-4L-4 4",
  menu: "M-6-5H6M-6 0H6M-6 5H6",
};

export function icon(name: keyof typeof ICONS, x, y, level = 60): string {
  const paint = `fill="none" stroke="${grey(level)}" stroke-width="1.7"`;
  return `<path transform="translate(${x} ${y})" d="${ICONS[name]}" ${paint}/>`;
}

const USUAL = {
  left: 0,
  top: 0,
  width: 640,
  title: "Sign in",
  tabs: 222,
  toolbar: 250,
  field: 238,
  outline: undefined as number | undefined,
  radius: 17,
  ink: 30,
  buttons: ["back", "forward", "reload"] as (keyof typeof ICONS)[],
  /** Between the buttons and the field. */
  gap: 8,
  /** Between the field's left end and its icon. */
  indent: 18,
};
export type Look = Partial<typeof USUAL>;

/** A window whose field has its middle 63 pixels below its top. */
export function browser(address: string, look: Look = {}): string {
  const { left, top, width, title, tabs, toolbar, field, outline, radius, ink, ...row } = {
    ...USUAL,
    ...look,
  };
  const fieldLeft = 6 + 36 * row.buttons.length + row.gap;
  // The second button is disabled, as it mostly is.
  const inks = [ink, (ink + 2 * toolbar) / 3];
  return `<g transform="translate(${left} ${top})">
    ${box(0, 0, width, 900, 205)}${box(0, 0, width, 40, tabs)}${box(0, 40, width, 46, toolbar)}
    ${box(36, 6, 230, 34, toolbar)}${icon("lock", 52, 22, ink)}${words(68, 22, title, ink, 12)}
    ${icon("close", 250, 22, ink)}
    ${row.buttons.map((name, i) => icon(name, 24 + 36 * i, 63, inks[i] ?? ink)).join("")}
    ${box(fieldLeft, 46, width - fieldLeft - 50, 34, field, radius, outline)}
    ${icon("lock", fieldLeft + row.indent, 63, ink)}
    ${words(fieldLeft + row.indent + 20, 63, address, ink)}${icon("menu", width - 24, 63, ink)}
  </g>`;
}

/** A window with a title and a read-only bar. */
export function popUp(address: string, left, top, width, height = 900): string {
  return `<g transform="translate(${left} ${top})">
    ${box(0, 0, width, height, 205)}${box(0, 0, width, 24, 150)}${box(0, 24, width, 46, 250)}
    ${box(6, 30, width - 12, 34, 238, 17)}${icon("lock", 24, 47)}${words(44, 47, address)}
  </g>`;
}

export async function qrCode(x, y, text): Promise<string> {
  const svg = await QRCode.toString(text, { type: "svg", width: 116 });
  return `<g transform="translate(${x} ${y})">${svg}</g>`;
}

export async function picture(svg: string, width = 640, height = 300): Promise<GreyImage> {
  const whole = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    ${box(0, 0, width, height, 70)}${svg}</svg>`;
  const data = await sharp(Buffer.from(whole)).extractChannel(1).raw().toBuffer();
  return { width, height, data: new Uint8Array(data) };
}
