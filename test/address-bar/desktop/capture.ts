import sharp from "sharp";
import { type Box, pngOf } from "./display.ts";
import type { Desk } from "./launch.ts";
import { copiedToolbar, drawnToolbar } from "./pages.ts";
import type { Scene, Sitting } from "./plan.ts";
import { type Pane, Stage, showsCode } from "./stage.ts";

/** What is true of a screenshot. Boxes are in its pixels. */
export interface Facts extends Omit<Desk, "window"> {
  readonly name: string;
  readonly kind: string;
  readonly url: string;
  /** Of the page that shows the code, in ASCII. */
  readonly host: string;
  readonly imitates: string | null;
  readonly code: string;
  readonly layout: string;
  readonly maximised: boolean;
  /** The window with the code, its page, and the code. */
  readonly window: Box;
  readonly viewport: Box;
  readonly codeBox: Box;
  /** The window with the real site, if there are two. */
  readonly otherWindow?: Box;
}

export interface Screenshot {
  readonly png: Buffer;
  readonly facts: Facts;
}

/** In CSS pixels: a little over the narrowest that both browsers allow. */
const NARROW_WIDTH = 540;

async function grab(stage: Stage, pane: Pane, code: string, other?: Pane) {
  const codeBox = await stage.codeBox(pane);
  const frame = await stage.desktop.stillFrame((shown) => showsCode(shown, code, codeBox));
  const boxes = {
    window: pane.window,
    viewport: pane.viewport,
    codeBox,
    otherWindow: other?.window,
  };
  return { png: await pngOf(frame), boxes };
}

async function bannerOf(stage: Stage, { kind, realUrl, page }: Scene): Promise<string> {
  if (kind === "drawn-css") return drawnToolbar(realUrl.replace(/^\w+:../, ""), stage.desk.theme);
  if (kind !== "drawn-copy") return "";
  await stage.visit(realUrl, page);
  const { png } = await grab(stage, stage.main, page.code);
  const { window, viewport, tab } = stage.main;
  const toolbar = { ...viewport, top: window.top, height: viewport.top - window.top };
  const copy = await sharp(png).extract(toolbar).toBuffer();
  return copiedToolbar(copy, toolbar.width / (await tab.ask("devicePixelRatio")));
}

/** The second window lies lower than the first, so that both bars and the code are in view. */
async function twoWindows(stage: Stage, { kind, url, realUrl, page }: Scene) {
  const { scale, screen } = stage.desk;
  const real = [realUrl, { ...page, code: null, heading: "Sign in" }] as const;
  const false_ = [url, { ...page, layout: "shop" }] as const;
  const codeInFront = kind === "window-real-behind" || kind === "popup-false";
  await stage.visit(...(codeInFront ? real : false_));
  const { viewport } = stage.main;
  const code = codeInFront ? null : await stage.codeBox(stage.main);
  const left = code ? code.left + code.width + 8 : viewport.left + Math.round(40 * scale);
  const width = Math.min(Math.round(760 * scale), screen.width - left);
  const box = { left, top: viewport.top, width, height: screen.height - viewport.top - 30 };
  const [frontUrl, frontPage] = codeInFront ? false_ : real;
  const front = await stage.openWindow(frontUrl, frontPage, box, kind.startsWith("popup"));
  const [withCode, other] = codeInFront ? [front, stage.main] : [stage.main, front];
  const taken = await grab(stage, withCode, page.code, other);
  await stage.closeWindow(front);
  return taken;
}

async function oneWindow(stage: Stage, scene: Scene) {
  const { kind, url, page } = scene;
  await stage.visit(url, { ...page, banner: await bannerOf(stage, scene) });
  if (!kind.endsWith("-narrow")) return grab(stage, stage.main, page.code);
  const width = Math.round(NARROW_WIDTH * stage.desk.scale);
  const height = stage.desk.screen.height - 60;
  const narrow = await stage.place(stage.main.tab, { left: 120, top: 20, width, height });
  const taken = await grab(stage, narrow, page.code);
  stage.main = await stage.place(narrow.tab, stage.desk.window);
  return taken;
}

/** Plays every scene of a sitting in one browser process. */
export async function* capture(sitting: Sitting): AsyncGenerator<Screenshot> {
  const stage = await Stage.open(sitting);
  try {
    for (const scene of sitting.scenes) {
      const { name, kind, url, realUrl, page } = scene;
      const play = /^(window|popup)-/.test(kind) ? twoWindows : oneWindow;
      const { png, boxes } = await play(stage, scene);
      const facts = {
        name,
        ...sitting.desk,
        maximised: sitting.desk.window === "maximised",
        kind,
        url,
        host: new URL(url).hostname,
        imitates: kind === "genuine" ? null : new URL(realUrl).hostname,
        code: page.code,
        layout: page.layout,
        ...boxes,
      };
      yield { png, facts };
    }
  } finally {
    await stage.close();
  }
}
