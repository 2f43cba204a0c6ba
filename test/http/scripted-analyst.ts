import type { WindowReading } from "../../main/address-bar/types.ts";
import type { Challenge, ChallengeReading } from "../../main/challenge/types.ts";
import type { PhotoProblem, UploadProblem } from "../../main/contract/hints.ts";
import type { Decoded } from "../../main/photo/decode.ts";
import type { Photo } from "../../main/photo/image.ts";
import type { Comparison, Reference } from "../../main/prnu/compare.ts";
import type { PreparedSearch } from "../../main/prnu/digest.ts";
import {
  type Digest,
  type DigestQuery,
  PART_CELLS,
  type Tally,
} from "../../main/prnu/digest-format.ts";
import type { Enrolment } from "../../main/prnu/enrol.ts";
import type { Resemblance } from "../../main/prnu/resemblance.ts";
import type { FingerprintBytes, Residual } from "../../main/prnu/types.ts";
import type { Analyst, Examination } from "../../main/workers/analyst.ts";
import type { Weighed } from "../../main/workers/weigh.ts";
import { cameraEvidence, enrolmentEvidence, forgeryEvidence } from "./scripted-evidence.ts";

/** Stands in for a photo, and says what its analysis will find. */
export interface Script {
  /** Sensors whose names start with "twin" share a pattern. */
  readonly sensor: string;
  readonly width?: number;
  readonly unusable?: UploadProblem;
  readonly poor?: PhotoProblem;
  readonly probeMissing?: boolean;
  readonly weak?: boolean;
  readonly forged?: boolean;
  readonly unsuitable?: boolean;
  readonly crashIn?: "decode" | "examine" | "compare";
  /** For a photo of a browser. */
  readonly window?: WindowReading;
}

type Shown = Script & { readonly payload: string };

/** `screen` is what the scripted analyst drew: the challenge's payload, as text. */
export function scriptedPhoto(screen: Uint8Array, script: Script): Buffer {
  return Buffer.from(JSON.stringify({ ...script, payload: Buffer.from(screen).toString() }));
}

function scriptOf({ data }: { data: Uint8Array | Int8Array }): Shown {
  return JSON.parse(Buffer.from(data).toString());
}

function sensorOf(fingerprint: FingerprintBytes): string {
  return Buffer.from(fingerprint).toString().replace(/\+*$/, "");
}

/** How much of their patterns two sensors have in common. */
function sharedBy(own: Uint8Array, other: Uint8Array): number {
  const names = [sensorOf(own), sensorOf(other)];
  if (names[0] === names[1]) return 1;
  return names.every((name) => name.startsWith("twin")) ? 0.3 : 0;
}

function read(script: Shown, challenge: Challenge): ChallengeReading {
  if (script.poor) return { kind: "poor", problem: script.poor };
  if (script.payload !== challenge.payload) return { kind: "other", payload: script.payload };
  const probe = script.probeMissing
    ? { score: 0, correlation: 0 }
    : { score: 1e6, correlation: 0.5 };
  return { kind: "found", probe: { ...probe, patches: [] } };
}

/** A fingerprint is its sensor's name, with a "+" for each refinement. */
export class ScriptedAnalyst implements Analyst {
  /** The references of the last comparison. */
  compared: { fingerprint: string; lookalikes: string[] }[] = [];
  refinements = 0;
  failingDraws = 0;
  weightPixels = 12e6;
  /** Examinations wait for this. */
  gate: Promise<void> = Promise.resolve();

  async draw(challenge: Challenge): Promise<Uint8Array> {
    if (this.failingDraws-- > 0) throw new Error("The worker crashed.");
    return new TextEncoder().encode(challenge.payload);
  }

  async weigh(): Promise<Weighed> {
    return { ok: true, weightPixels: this.weightPixels };
  }

  async decode(data: Uint8Array): Promise<Decoded> {
    if (data.length === 0) return { ok: false, problem: "empty" };
    const { unusable, crashIn, width = 4000 } = scriptOf({ data });
    if (crashIn === "decode") throw new Error("The worker crashed.");
    if (unusable) return { ok: false, problem: unusable };
    return { ok: true, photo: { width, height: 3000, data, mirrorTagged: false } };
  }

  async examine(photo: Photo, challenge: Challenge): Promise<Examination> {
    await this.gate;
    const script = scriptOf(photo);
    if (script.crashIn === "examine") throw new Error("The worker crashed.");
    const residual = { ...photo, data: new Int8Array(photo.data), weights: new Float32Array() };
    return { reading: read(script, challenge), residual };
  }

  async readWindow(photo: Photo): Promise<WindowReading> {
    await this.gate;
    const { window, crashIn } = scriptOf(photo);
    if (crashIn === "examine") throw new Error("The worker crashed.");
    return window ?? { bar: { host: null, reason: "no-bar" }, codes: [] };
  }

  async extract(photo: Photo): Promise<Residual> {
    return { ...photo, data: new Int8Array(photo.data), weights: new Float32Array() };
  }

  async enrol(
    residuals: readonly Residual[],
    others: readonly FingerprintBytes[],
  ): Promise<Enrolment> {
    const { sensor, weak, unsuitable } = scriptOf(residuals[residuals.length - 1]);
    const tested = unsuitable ? "fail" : weak ? "inconclusive" : "pass";
    const alike = (other: FingerprintBytes): boolean =>
      [sensor, sensorOf(other)].every((name) => name.startsWith("twin"));
    return {
      ...enrolmentEvidence(residuals.length === 1 ? "unavailable" : tested, residuals.length),
      fingerprint: Buffer.from(sensor),
      photosWanted: weak ? 6 : residuals.length,
      lookalikes: others.flatMap((other, index) => (alike(other) ? [index] : [])),
    };
  }

  async compare(
    residuals: readonly Residual[],
    references: readonly Reference[],
  ): Promise<Comparison> {
    const { sensor, weak, forged, crashIn } = scriptOf(residuals[residuals.length - 1]);
    if (crashIn === "compare") throw new Error("The worker crashed.");
    this.compared = references.map(({ fingerprint, lookalikes }) => ({
      fingerprint: Buffer.from(fingerprint).toString(),
      lookalikes: lookalikes.map(sensorOf),
    }));
    const index = references.findIndex(({ fingerprint }) => sensorOf(fingerprint) === sensor);
    return {
      index: references.length === 0 ? null : Math.max(index, 0),
      camera:
        references.length === 0
          ? null
          : cameraEvidence(weak ? "inconclusive" : index < 0 ? "fail" : "pass"),
      forgery: forgeryEvidence(forged ? "fail" : "pass"),
    };
  }

  async refine(fingerprint: FingerprintBytes): Promise<FingerprintBytes> {
    this.refinements++;
    return Buffer.concat([fingerprint, Buffer.from("+")]);
  }

  async digest(fingerprint: FingerprintBytes): Promise<Digest> {
    return PART_CELLS.map(() => Buffer.from(sensorOf(fingerprint)));
  }

  async prepareSearch(fingerprint: FingerprintBytes): Promise<PreparedSearch> {
    return { digest: await this.digest(fingerprint), query: new Uint8Array(fingerprint) };
  }

  async tally(query: DigestQuery, parts: readonly Uint8Array[]): Promise<Tally[]> {
    return parts.map((part) => [10 * sharedBy(query, part), 1]);
  }

  async resemble(own: FingerprintBytes, other: FingerprintBytes): Promise<Resemblance> {
    const value = sharedBy(own, other);
    return { score: 2000 * value ** 2, share: value > 0 ? { value, doubt: 0.05 } : null };
  }

  /** Wipes as the real one does, so that a use after it fails the test. */
  release({ data }: Photo | Residual): void {
    data.fill(0);
  }

  async close(): Promise<void> {}
}
