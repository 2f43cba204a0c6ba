import { useEffect } from "react";
import { request } from "../net/request.ts";
import { pauseBeforeRetry } from "../net/watch.ts";
import { useKiosk } from "./kiosk-store.ts";
import { type Size, stageFor } from "./stage.ts";
import { useViewport } from "./use-viewport.ts";

/** Dragging a window's edge resizes it many times a second. */
const SETTLE_MS = 100;

async function report(room: Size, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    if ((await request("PUT", "/api/v1/kiosk/display", { body: room, signal })).ok) return;
    await pauseBeforeRetry();
  }
}

/** Tells the verifier how large a challenge may be: on connecting, and whenever that changes. */
export function useRoomReport(): void {
  const connected = useKiosk((store) => store.link === "connected");
  const { width, height } = stageFor(useViewport()).room;
  useEffect(() => {
    if (!connected) return undefined;
    const current = new AbortController();
    const timer = setTimeout(() => report({ width, height }, current.signal), SETTLE_MS);
    return () => {
      clearTimeout(timer);
      current.abort();
    };
  }, [connected, width, height]);
}
