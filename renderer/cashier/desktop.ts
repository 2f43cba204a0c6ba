import type { Desktop } from "../../preload/desktop.d.ts";
import { LANE } from "../net/lane.ts";

declare global {
  interface Window {
    readonly desktop?: Desktop;
  }
}

const BROWSER: Desktop = {
  async openKiosk(): Promise<boolean> {
    const url = `/kiosk/?lane=${encodeURIComponent(LANE)}`;
    return window.open(url, "grainpass-kiosk", "popup,width=1024,height=768") !== null;
  },
  async toggleFullScreen(): Promise<void> {
    if (document.fullscreenElement) await document.exitFullscreen();
    else await document.documentElement.requestFullscreen();
  },
};

/** The shell's windows where there is a shell, else the browser's own. */
export const desktop: Desktop = window.desktop ?? BROWSER;
