import QRCode from "qrcode";
import { openChromiumWindow } from "./chromium.ts";
import { Desktop } from "./desktop.ts";
import type { Box, Frame } from "./display.ts";
import { zoomFirefox } from "./firefox.ts";
import type { Desk } from "./launch.ts";
import { CODE_MARGIN_MODULES, type PageContent, pageHtml } from "./pages.ts";
import type { Sitting } from "./plan.ts";
import { until } from "./programs.ts";
import { openWeb, type Tab, type Web } from "./web.ts";

/** A window, its front tab, and where the page lies on the screen. */
export interface Pane {
  readonly id: string;
  readonly tab: Tab;
  readonly window: Box;
  readonly viewport: Box;
}

const TAB_TITLES = ["Start", "Inbox (3)", "Weekly rota", "news.example", "Orders", "Price list"];
const COVER = `cover = document.documentElement.appendChild(document.createElement("div"));
  cover.style = "position: fixed; inset: 0; background: #f0f"; 0`;

function coveredBox({ width, data }: Frame): Box | null {
  const pixels = new Uint32Array(new Uint8Array(data).buffer);
  const isCover = (pixel: number): boolean => (pixel & 0xffffff) === 0xff00ff;
  const first = pixels.findIndex(isCover);
  if (first < 0) return null;
  const [top, bottom] = [first, pixels.findLastIndex(isCover)].map((at) => Math.floor(at / width));
  // Corners may be round.
  const row = pixels.subarray(((top + bottom) >> 1) * width).subarray(0, width);
  const left = row.findIndex(isCover);
  return { left, top, width: row.findLastIndex(isCover) + 1 - left, height: bottom + 1 - top };
}

/** Proves that the screen shows this very page, and all of its code. */
export function showsCode({ width, data }: Frame, text: string, box: Box): boolean {
  const { size, data: modules } = QRCode.create(text).modules;
  const pitch = box.width / (size + 2 * CODE_MARGIN_MODULES);
  const middle = (module: number): number =>
    Math.floor((module + CODE_MARGIN_MODULES + 0.5) * pitch);
  return modules.every((isDark, at) => {
    const [x, y] = [box.left + middle(at % size), box.top + middle(Math.floor(at / size))];
    return data[4 * (y * width + x) + 1] < 128 === Boolean(isDark);
  });
}

/** A desktop whose windows show whatever page is wanted, at whatever address. */
export class Stage {
  readonly desk: Desk;
  readonly desktop: Desktop;
  readonly #web: Web;
  main: Pane;

  private constructor(desk: Desk, desktop: Desktop, web: Web) {
    this.desk = desk;
    this.desktop = desktop;
    this.#web = web;
  }

  static async open({ desk, tabs, scenes }: Sitting): Promise<Stage> {
    const urlsOf = (some) => some.flatMap(({ url, realUrl }) => [url, realUrl]);
    const web = await openWeb(urlsOf(scenes.filter(({ security }) => security === "warned")));
    const urls = TAB_TITLES.slice(0, tabs).map((_, index) => `https://tab${index}.example/`);
    const [first] = urls.map((url, at) =>
      web.publish(url, `<!doctype html><title>${TAB_TITLES[at]}</title>`),
    );
    let desktop: Desktop;
    try {
      desktop = await Desktop.open({ ...web.launch, urls, laterUrls: urlsOf(scenes) }, desk);
      const stage = new Stage(desk, desktop, web);
      await first.loaded();
      if (desk.browser === "firefox") await zoomFirefox(desktop.display, desk.zoom);
      stage.main = await stage.place(first, desk.window);
      return stage;
    } catch (error) {
      web.close();
      await desktop?.close();
      throw error;
    }
  }

  /** Moves the active window, which shows `tab`, and finds its page by painting it over. */
  async place(tab: Tab, where: Box | "maximised"): Promise<Pane> {
    const window = where === "maximised" ? { left: 0, top: 0, ...this.desk.screen } : where;
    const slackPx = 80 * this.desk.scale;
    const isPlaced = (box: Box | null): boolean =>
      box && Math.abs(box.left - window.left) + Math.abs(box.width - window.width) < slackPx;
    await tab.ask(COVER);
    const viewport = await until("the window to move", async () => {
      await this.desktop.display.place(where);
      const box = coveredBox(await this.desktop.stillFrame());
      return isPlaced(box) && box;
    });
    await tab.ask("cover.remove()");
    return { id: await this.desktop.display.activeWindow(), tab, window, viewport };
  }

  /** Loads a page in the main window. */
  async visit(url: string, page: PageContent): Promise<void> {
    const tab = this.#web.publish(url, await pageHtml(page));
    await this.main.tab.leave(`location.href = ${JSON.stringify(url)}`);
    await tab.loaded();
    this.main = { ...this.main, tab };
  }

  async openWindow(url: string, page: PageContent, box: Box, isPopup: boolean): Promise<Pane> {
    const { display } = this.desktop;
    const tab = this.#web.publish(url, await pageHtml(page));
    const features = isPopup ? "popup,width=500,height=400" : "";
    if (this.desk.browser === "chromium" && !isPopup) openChromiumWindow(display, url);
    else await this.main.tab.ask(`void open(${JSON.stringify(url)}, "", "${features}")`);
    await tab.loaded();
    await until(
      "the new window",
      async () => !["", this.main.id].includes(await display.activeWindow()),
    );
    return this.place(tab, box);
  }

  async closeWindow({ tab }: Pane): Promise<void> {
    await tab.leave("close()");
    await until(
      "the window to close",
      async () => (await this.desktop.display.activeWindow()) === this.main.id,
    );
  }

  /** Where the pane's QR code lies on the screen, with its margin. */
  async codeBox({ tab, viewport }: Pane): Promise<Box> {
    const [x, y, side] = await tab.ask(`{ const { x, y, width } = code.getBoundingClientRect();
      [x, y, width].map((length) => Math.round(length * devicePixelRatio)) }`);
    return { left: viewport.left + x, top: viewport.top + y, width: side, height: side };
  }

  async close(): Promise<void> {
    await this.desktop.close();
    this.#web.close();
  }
}
