import { useEffect, useRef } from "react";

/** So that the verifier's clock has passed the deadline too. */
const PAST_DEADLINE_MS = 300;

/**
 * Runs a poll, and starts it anew when the page comes back into view, since a frozen page's poll dies
 * unnoticed, and when `remainingMs` is over, since the verifier announces no time-out. The result
 * starts it anew too.
 */
export function useFollowing(
  follow: (signal: AbortSignal) => Promise<void>,
  remainingMs = 0,
): () => void {
  const restart = useRef(() => {});
  useEffect(() => {
    let link = new AbortController();
    restart.current = (): void => {
      link.abort();
      link = new AbortController();
      void follow(link.signal);
    };
    function resume(): void {
      if (!document.hidden) restart.current();
    }
    restart.current();
    document.addEventListener("visibilitychange", resume);
    return () => {
      document.removeEventListener("visibilitychange", resume);
      link.abort();
    };
  }, [follow]);
  useEffect(() => {
    if (remainingMs === 0) return;
    const timer = setTimeout(() => restart.current(), remainingMs + PAST_DEADLINE_MS);
    return () => clearTimeout(timer);
  }, [remainingMs]);
  return () => restart.current();
}
