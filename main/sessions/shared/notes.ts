import type { Challenge } from "../../challenge/types.ts";
import type { Workspace } from "../workspace.ts";

/** The small part of a workspace, as JSON holds it. */
export interface Notes
  extends Pick<Workspace, "answering" | "profile" | "drawnStep" | "facts" | "move" | "pinHash"> {
  readonly shown: Challenge | null;
  readonly withdrawn: readonly string[];
}

export function notesOf(workspace: Workspace): Notes {
  const { shown, withdrawn, answering, profile, drawnStep, facts, move, pinHash } = workspace;
  const challenges = { shown: shown?.challenge ?? null, withdrawn: [...withdrawn], answering };
  return { ...challenges, profile, drawnStep, facts, move, pinHash };
}

/** In place, since an analysis may be at the workspace. `seen` is what was last read or written. */
export function applyNotes(workspace: Workspace, notes: Notes, seen: Notes | null): void {
  const { shown, withdrawn, facts, ...plain } = notes;
  if (shown?.payload !== workspace.shown?.challenge.payload)
    workspace.shown = shown && { challenge: shown, png: Promise.resolve(null) };
  // The analysis runs without the lock, and may have spent one.
  const spent = seen?.withdrawn.filter((payload) => !workspace.withdrawn.has(payload)) ?? [];
  workspace.withdrawn.clear();
  for (const payload of withdrawn) if (!spent.includes(payload)) workspace.withdrawn.add(payload);
  if (JSON.stringify(notes.drawnStep) !== JSON.stringify(workspace.drawnStep))
    workspace.openStep = null;
  Object.assign(workspace.facts, facts);
  Object.assign(workspace, plain);
}
