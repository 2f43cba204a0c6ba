import { useEffect } from "react";
import type { Loaded } from "../use-load.ts";

/** Loads again a while after each reply, so that a slow one is never cut short. */
export function useRefresh({ loading, reload }: Loaded<unknown>, pauseMs: number): void {
  useEffect(() => {
    if (loading) return undefined;
    const timer = setTimeout(reload, pauseMs);
    return () => clearTimeout(timer);
  }, [loading, reload, pauseMs]);
}
