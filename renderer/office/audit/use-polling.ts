import { useEffect } from "react";
import type { Failure } from "../../net/request.ts";
import { callOffice } from "../office-store.ts";

/** Asks an office route again and again, for as long as `path` is not null. The callbacks must not change. */
export function usePolling<Value>(
  path: string | null,
  intervalMs: number,
  onValue: (value: Value) => void,
  onFailure: (failure: Failure | null) => void,
): void {
  useEffect(() => {
    if (path === null) return;
    const stale = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    async function ask(route: string): Promise<void> {
      const reply = await callOffice<Value>("GET", route, { signal: stale.signal });
      if (stale.signal.aborted) return;
      if (reply.ok) onValue(reply.value);
      onFailure(reply.ok ? null : reply);
      timer = setTimeout(() => ask(route), intervalMs);
    }
    void ask(path);
    return () => {
      stale.abort();
      clearTimeout(timer);
    };
  }, [path, intervalMs, onValue, onFailure]);
}
