import type { UploadProblem } from "../contract/hints.ts";
import type { Place, UploadBuffer } from "./intake.ts";
import { type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";

export type Upload =
  | { readonly ok: true; readonly bytes: Uint8Array }
  | { readonly ok: false; readonly problem: UploadProblem };

export interface UploadSource {
  readonly declaredBytes: number | null;
  receive(into: UploadBuffer): Promise<Upload>;
}

/** One upload, on its way through the workers. */
export interface UploadPassage {
  readonly registry: Registry;
  /** A failed job may still be reading the upload, which must then serve no other. */
  workerFailed: boolean;
}

async function leave({ registry, workerFailed }: UploadPassage, place: Place): Promise<void> {
  await registry.context.trial?.caughtUp();
  await place.leave(workerFailed ? "drop" : "reuse");
}

/** Reads a photo if `owner` is within its limits and there is room. Its photos are taken in turn. */
export async function admitPhoto<T>(
  passage: UploadPassage,
  owner: string,
  source: UploadSource,
  take: (upload: Upload) => Promise<Result<T>>,
): Promise<Result<T>> {
  const { refusedUploads, intake, photoTurns } = passage.registry;
  const waitMs = await refusedUploads.waitMs(owner);
  if (waitMs > 0) return refuse("too-many-bad-uploads", waitMs);
  const place = intake.admit(owner, source.declaredBytes);
  if (!place.ok) return place;
  try {
    const upload = await source.receive(place.value).catch(async (error: unknown) => {
      await refusedUploads.count(owner);
      throw error;
    });
    return await photoTurns.run(owner, () => take(upload));
  } finally {
    void leave(passage, place.value);
  }
}
