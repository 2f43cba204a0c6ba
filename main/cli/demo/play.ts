import { UploadProblem } from "../../contract/hints.ts";
import { isFinal, type Session } from "../../contract/session.ts";
import { screenFromPng } from "../../simulator/screen.ts";
import type { Outcome } from "./outcome.ts";
import type { Scene } from "./scenes.ts";
import type { Till } from "./till.ts";

/** Leaves a screen up for someone who is watching. Rejects once the demo is interrupted. */
export type Linger = (seconds: number) => Promise<void>;

const PIN = "2580";

/** Walks one customer through a session, and reports what the verifier made of it. */
export async function play(scene: Scene, till: Till, linger: Linger): Promise<Outcome> {
  const { name, story, browser, camera, expected } = scene;
  const { id, phoneUrl } = await till.start(scene.start);
  await linger(3);
  await browser.claim(phoneUrl);
  await linger(1.5);
  await browser.confirm(phoneUrl);

  let session: Session = await till.read(id);
  // The verifier limits photos and retakes. A refused upload costs neither, so it ends the loop.
  while (session.state === "capturing") {
    await linger(1.5);
    await browser.upload(phoneUrl, await camera(await screenFromPng(await till.challengePng(id))));
    session = await till.read(id);
    if (UploadProblem.safeParse(session.hintCode).success) break;
  }
  if (session.stepUp === "choose-pin") {
    await linger(2.5);
    session = await till.enterPin(id, PIN);
  }
  const { state, reason, checks } = session;
  if (!isFinal(state)) await till.cancel(id);
  const asExpected = state === expected.state && reason === expected.reason;
  return { name, story, state, reason, checks, expected, asExpected };
}
