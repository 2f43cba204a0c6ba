import type { Reply } from "../../net/request.ts";
import { callOffice, loadSignIn } from "../office-store.ts";
import { recheckWarnings } from "./warnings.tsx";

/** `path` is below /settings. */
export async function saveSettings(
  method: "PATCH" | "PUT" | "DELETE",
  path: string,
  body?: object,
): Promise<Reply<unknown>> {
  const reply = await callOffice(method, `/settings${path}`, { body });
  if (reply.ok) {
    recheckWarnings();
    void loadSignIn();
  }
  return reply;
}

/**
 * Only what the form has changed, so that a colleague's changes to the rest stay. `seen` holds
 * what the form showed for those, and for the values that their meaning `dependsOn`.
 */
export function revision<Values extends object>(
  shown: Values,
  typed: Partial<Values>,
  ...dependsOn: (keyof Values)[]
): object {
  const changed = Object.entries(typed).filter(
    ([name, value]) => value !== shown[name as keyof Values],
  );
  const names = [...changed.map(([name]) => name as keyof Values), ...dependsOn];
  const seen = Object.fromEntries(names.map((name) => [name, shown[name]]));
  return { ...Object.fromEntries(changed), seen };
}
