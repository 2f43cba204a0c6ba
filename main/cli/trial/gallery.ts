import { randomBytes } from "node:crypto";
import type { Reference } from "../../prnu/compare.ts";
import { sameSize } from "../../prnu/layout.ts";
import type { FingerprintBytes, FrameSize } from "../../prnu/types.ts";
import { MAX_LOOKALIKES } from "../../sessions/purchase.ts";
import { readSealed, type SealedFolder, writeSealed } from "../../trial/folder.ts";
import type { KeptSession } from "../../trial/sessions.ts";

export interface Enrolled {
  readonly session: KeptSession;
  readonly size: FrameSize;
  readonly lookalikes: Enrolled[];
}

/** The fingerprints of one report. They wait on the disk, under a key that ends with the process. */
export class Gallery {
  readonly #scratch: SealedFolder;
  /** Newest first. */
  readonly #enrolled: Enrolled[] = [];

  constructor(scratchPath: string) {
    this.#scratch = { path: scratchPath, key: randomBytes(32) };
  }

  async add(enrolled: Enrolled, fingerprint: FingerprintBytes): Promise<void> {
    await writeSealed(this.#scratch, enrolled.session.id, fingerprint);
    for (const lookalike of enrolled.lookalikes) lookalike.lookalikes.unshift(enrolled);
    this.#enrolled.unshift(enrolled);
  }

  /** Goes by the browser's phone, or for a new browser by the account's phones of that model. */
  own({ phoneId, accountId, model }: KeptSession): Enrolled[] {
    return this.#enrolled.filter(({ session }) =>
      phoneId === null
        ? accountId !== null && session.accountId === accountId && session.model === model
        : session.phoneId === phoneId,
    );
  }

  /** Leaves out the same account and the same browser, which may well be the same phone. */
  others({ accountId, browserHash }: KeptSession, frame: FrameSize): Enrolled[] {
    return this.#enrolled.filter(
      ({ session, size }) =>
        sameSize(size, frame) &&
        session.browserHash !== browserHash &&
        (accountId === null || session.accountId !== accountId),
    );
  }

  fingerprints(enrolled: readonly Enrolled[]): Promise<FingerprintBytes[]> {
    return Promise.all(enrolled.map(({ session }) => readSealed(this.#scratch, session.id)));
  }

  async reference({ session, lookalikes }: Enrolled): Promise<Reference> {
    return {
      fingerprint: await readSealed(this.#scratch, session.id),
      lookalikes: await this.fingerprints(lookalikes.slice(0, MAX_LOOKALIKES)),
    };
  }
}
