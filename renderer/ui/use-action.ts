import { useRef, useState } from "react";
import type { Reply } from "../net/request.ts";

export interface Action {
  readonly busy: boolean;
  readonly error: string | null;
  /** Ignores a second press while the first is under way. Resolves to whether it succeeded. */
  run(send: () => Promise<Reply<unknown>>): Promise<boolean>;
}

export function useAction(): Action {
  const running = useRef(false);
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<string | null>(null);
  async function run(send: () => Promise<Reply<unknown>>): Promise<boolean> {
    if (running.current) return false;
    running.current = true;
    setBusy(true);
    setError(null);
    const reply = await send();
    running.current = false;
    setBusy(false);
    if (!reply.ok) setError(reply.message);
    return reply.ok;
  }
  return { busy, error, run };
}
