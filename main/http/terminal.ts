import type { Context } from "../sessions/context.ts";
import type { Registry } from "../sessions/registry.ts";

/** What the routes of both listeners work with. */
export interface Terminal extends Context {
  readonly registry: Registry;
  /** The folder that holds the built pages. */
  readonly pagesDir: string;
  /** Aborts when the verifier begins to stop. */
  readonly stopping: AbortSignal;
  phoneUrl(sessionId: string): string;
}
