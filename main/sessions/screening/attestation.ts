import { randomBytes } from "node:crypto";
import { isIP } from "node:net";
import { AttestationAnswer, type AttestationTask } from "../../contract/attestation.ts";
import { hostOf } from "../../network/host-name.ts";
import { judgeAttestation } from "../../screening/attestation/judge.ts";
import { GOOGLE_ROOTS } from "../../screening/attestation/roots.ts";
import { type RootingSign, rootingFinding } from "../../screening/attestation/signs.ts";
import { readStatusList } from "../../screening/attestation/status-list.ts";
import { type Caller, type Inspector, openStep, type StepDone } from "./inspector.ts";

/** Why WebAuthn cannot give an Android attestation here. */
function obstacles({ origin, selfSigned, userAgent }: Caller): RootingSign[] {
  const signs: RootingSign[] = [];
  if (isIP(hostOf(origin))) signs.push("no-host-name");
  if (selfSigned) signs.push("self-signed-certificate");
  if (!/\bAndroid\b/.test(userAgent)) signs.push("not-android");
  return signs;
}

function settled(...signs: RootingSign[]): StepDone {
  return { kind: "done", findings: [rootingFinding(...signs)] };
}

export function attestationInspector(roots: ReadonlySet<string>): Inspector {
  return async ({ context, caller, facts, resumed }) => {
    const signs = obstacles(caller);
    if (signs.length > 0) return settled(...signs);
    const revoked = await readStatusList(context.dataDir);
    if (revoked instanceof Error) {
      context.log({ type: "task-failed", task: "screening", error: revoked });
      return settled("revocation-list-unreadable");
    }
    const { origin } = caller;
    const challenge = randomBytes(32).toString("base64url");
    const task = (resumed?.task ?? { challenge, rpId: hostOf(origin) }) as AttestationTask;
    return openStep(task, AttestationAnswer, (answer) => {
      const trust = { roots, revoked, nowMs: context.now() };
      const { finding, model } = judgeAttestation(answer, { ...task, origin }, trust);
      facts.attestedModel = model;
      return { kind: "done", findings: [finding] };
    });
  };
}

export const inspectAttestation: Inspector = attestationInspector(GOOGLE_ROOTS);
