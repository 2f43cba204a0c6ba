import { checkCamera } from "../checks/camera.ts";
import type { Photo } from "../photo/image.ts";
import { frameSize } from "../prnu/layout.ts";
import type { Context } from "../sessions/context.ts";
import type { SignInRecord } from "../store/sign-in/records.ts";
import { readSignInSettings } from "../store/sign-in/settings.ts";
import { loadCameras, releaseCameras } from "./cameras.ts";
import type { PhotoJudgement } from "./machine.ts";
import { decideByCamera, screenWindow } from "./policy.ts";
import { codeText } from "./secrets.ts";

export interface Judged extends PhotoJudgement {
  /** The phone whose camera fitted best. */
  readonly phoneId?: string | undefined;
}

/** Host, code and camera, all from one photo. Rejects if a worker fails. */
export async function judgeWindow(
  { store, analyst }: Context,
  { id, signer }: SignInRecord,
  photo: Photo,
  browserHash: string,
): Promise<Judged> {
  const reading = await analyst.readWindow(photo);
  const { host } = reading.bar;
  const settings = await readSignInSettings(store.db);
  const hosts = signer.place === "office" ? settings.officeHosts : settings.siteHosts;
  const refused = screenWindow(reading, { hosts, code: codeText(store.keys, id) });
  if (refused) return { verdict: refused, host, camera: null };

  const cameras = await loadCameras(store, signer, frameSize(photo), browserHash);
  if (cameras.length === 0)
    return { verdict: { kind: "retake", problem: "different-mode" }, host, camera: null };
  const residual = await analyst.extract(photo);
  const { index, camera: evidence } = await analyst.compare([residual], cameras);
  // Not after a failure, since a worker may then still be at them.
  analyst.release(residual);
  releaseCameras(cameras);
  const camera = checkCamera(evidence);
  return { verdict: decideByCamera(camera), host, camera, phoneId: cameras[index ?? -1]?.phoneId };
}
