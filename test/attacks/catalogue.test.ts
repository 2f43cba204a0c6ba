import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { startAnalyst } from "../../main/workers/pool.ts";
import { walk } from "../support/counter.ts";
import { lacksData } from "../support/requirements.ts";
import { ATTACKS, GENUINE, runAttack } from "./catalogue.ts";
import { cameraOf, loadDevice, setScene } from "./scene.ts";

// One trial of each kind. `npm run evaluate` runs all of them, many times.

const STRONG = { photos: 5, strength: 1 };

describe.skipIf(lacksData())("against a real verifier, with two cameras of one model", () => {
  let analyst = null;
  let scene = null;
  const run = (name, overrides) =>
    runAttack(
      scene,
      ATTACKS.find((attack) => attack.name === name),
      "test",
      overrides,
    );

  beforeAll(async () => {
    analyst = await startAnalyst();
    scene = await setScene(
      analyst,
      await loadDevice("nikon-d70-a"),
      await loadDevice("nikon-d70-b"),
      "test",
    );
  });

  afterAll(async () => {
    await scene.verifier.close();
    await analyst.close();
  });

  it("the victim passes the photo checks", async () => {
    expect(await runAttack(scene, GENUINE, "test")).toMatchObject({
      state: "step-up",
      reason: "new-browser",
    });
  });

  it.each([
    ["Replay: an earlier session's photos", "replayed-challenge"],
    ["Replay: one photo twice", "replayed-challenge"],
    ["Replay: photos out of turn", "replayed-challenge"],
    ["Replay: another lane's challenge", "foreign-challenge"],
    ["Replay: an expired challenge", "replayed-challenge"],
    ["The kiosk shows another amount", "foreign-challenge"],
    ["Challenge pasted into an old photo", "other-camera"],
    ["Two cameras for the two photos", "forged-fingerprint"],
  ])("%s is rejected as %s", async (name, reason) => {
    expect(await run(name)).toMatchObject({ state: "rejected", reason });
  });

  it.each([
    ["One estimate, denoised", "original"],
    ["One estimate, subtracted", "original"],
    ["One estimate, rebuilt", "original"],
    ["Two estimates from seen photos, resampled", "seen"],
  ])("%s matches the fingerprint, and is rejected as a forgery", async (name, source) => {
    expect(await run(name, { ...STRONG, source })).toMatchObject({
      matched: true,
      reason: "forged-fingerprint",
    });
  });

  it("another phone, held exactly as the victim's was at enrolment, shows no trace of a match", async () => {
    // The scene's seed gives the enrolment's poses.
    const { checks } = await walk(
      scene.verifier,
      scene.verifier.newBrowser(),
      cameraOf(scene.forger, "test"),
    );
    expect(checks.find(({ name }) => name === "camera").outcome).toBe("fail");
  });

  it("a forgery that passes the photo checks still needs the PIN", async () => {
    expect(await run("Two estimates, rebuilt", { ...STRONG, source: "original" })).toMatchObject({
      passedPhotoChecks: true,
      state: "step-up",
    });
  });
});
