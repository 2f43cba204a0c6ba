import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser, Page } from "playwright-core";
import { SCRATCH } from "../../support/scratch.ts";
import { debuggingUrl, startChromium } from "./chromium.ts";
import { type Display, type Frame, openDisplay, pngOf } from "./display.ts";
import { startFirefox } from "./firefox.ts";
import type { Desk, Launch } from "./launch.ts";
import { until } from "./programs.ts";

export const USUAL_DESK: Desk = {
  browser: "chromium",
  theme: "light",
  screen: { width: 1366, height: 768 },
  scale: 1,
  window: "maximised",
  zoom: 1,
  bookmarks: false,
};
/** Longer than a step of a tab's spinner, and shorter than a caret's blink. */
const STILL_MS = 300;

/** A real browser on an X screen of its own, which reaches nothing but 127.0.0.1. */
export class Desktop {
  readonly display: Display;
  #connection?: Browser;

  private constructor(display: Display) {
    this.display = display;
  }

  static async open(launch: Launch, choices: Partial<Desk> = {}): Promise<Desktop> {
    const desk = { ...USUAL_DESK, ...choices };
    const display = await openDisplay(desk.screen, await mkdtemp(join(SCRATCH, "desktop-")));
    const desktop = new Desktop(display);
    try {
      await (desk.browser === "chromium" ? startChromium : startFirefox)(display, desk, launch);
      await until("the browser's window", display.activeWindow);
      await display.place(desk.window);
      return desktop;
    } catch (error) {
      await desktop.close();
      throw error;
    }
  }

  /** The first tab, in Chromium only. */
  async page(): Promise<Page> {
    const { chromium } = await import("playwright-core");
    this.#connection ??= await chromium.connectOverCDP(await debuggingUrl(this.display));
    return until("Chromium's tab", () => this.#connection.contexts()[0]?.pages()[0]);
  }

  /** The screen, once it has stopped changing and passes the test. */
  stillFrame(shows: (frame: Frame) => boolean = () => true): Promise<Frame> {
    return until("the screen to show the page", async () => {
      const frame = await this.display.frame();
      if (!shows(frame)) return null;
      await sleep(STILL_MS);
      return frame.data.equals((await this.display.frame()).data) ? frame : null;
    });
  }

  /** The whole screen as a PNG. */
  async screenshot(): Promise<Buffer> {
    return pngOf(await this.stillFrame());
  }

  async close(): Promise<void> {
    await this.#connection?.close();
    await this.display.close();
    await rm(this.display.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
