import { useCallback, useEffect, useState } from "react";
import { callOffice } from "./office-store.ts";

export interface Loaded<Value> {
  /** The last reply, which stays while the next one loads. */
  readonly value: Value | null;
  readonly error: string | null;
  /** The error's. */
  readonly code: string | null;
  readonly loading: boolean;
  reload(): void;
}

/** Loads an office route whenever it changes. With a `body` it posts, to keep names out of addresses. */
export function useLoad<Value>(path: string, body?: object): Loaded<Value> {
  const [state, setState] = useState<Omit<Loaded<Value>, "reload">>({
    value: null,
    error: null,
    code: null,
    loading: true,
  });
  const [loads, setLoads] = useState(0);
  const json = body && JSON.stringify(body);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a change of `loads` is the order to load again.
  useEffect(() => {
    const stale = new AbortController();
    setState((before) => ({ ...before, loading: true }));
    const options = { signal: stale.signal, body: json && JSON.parse(json) };
    void callOffice<Value>(json ? "POST" : "GET", path, options).then((reply) => {
      if (stale.signal.aborted) return;
      setState({
        value: reply.ok ? reply.value : null,
        error: reply.ok ? null : reply.message,
        code: reply.ok ? null : reply.code,
        loading: false,
      });
    });
    return () => stale.abort();
  }, [path, json, loads]);
  return { ...state, reload: useCallback(() => setLoads((count) => count + 1), []) };
}
