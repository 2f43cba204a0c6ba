import { readFile } from "node:fs/promises";
import * as fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CirclesGame } from "../../main/contract/circles-game.ts";
import { Recorder, TouchRecorder } from "../../main/contract/game-recorder.ts";
import { MAX_SAMPLES, turned } from "../../main/contract/game-rules.ts";
import { CirclesAnswer, TiltAnswer } from "../../main/contract/games.ts";
import { TiltGame } from "../../main/contract/tilt-game.ts";
import { digestTrace, isAmong } from "../../main/screening/puzzles/digest.ts";
import { drawCircles, MAX_REACH } from "../../main/screening/puzzles/draw-circles.ts";
import { drawTilt } from "../../main/screening/puzzles/draw-tilt.ts";
import { judgeCircles, judgeTilt } from "../../main/screening/puzzles/judge.ts";
import { distance } from "../../main/screening/puzzles/layout.ts";
import { replayCircles, replayTilt } from "../../main/screening/puzzles/replay.ts";
import { lengthMs, playCircles, playTilt } from "../../main/simulator/player.ts";
import { seededUniform } from "../../main/simulator/random.ts";
import { findWay } from "../../main/simulator/steering.ts";
import { openStore } from "../../main/store/open.ts";
import { addTrace, MAX_TRACES, TRACE_DAYS } from "../../main/store/traces.ts";
import { allowSelfService, Newcomer, pairedKiosk } from "../http/newcomer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import {
  change,
  FIRST_RUN,
  ON_POSTGRES,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import {
  DISGUISES,
  GAMES,
  honestWin,
  relabelled,
  straightTilt,
  withReadings,
} from "./game-answers.ts";

const KNOWN = { elapsedMs: 60_000, seenBefore: false, lastTry: false };
const KEY = Buffer.alloc(32, 1);
const circles = drawCircles(seededUniform("circles"), 1);
const tilt = drawTilt(seededUniform("tilt"));
const round = circles.shapes.filter(({ form }) => form === "circle");
const others = circles.shapes.filter(({ form }) => form !== "circle");
const scripted = (...signs) => ({ kind: "refused", refusal: "scripted-trace", signs });

describe("puzzles", () => {
  it("have two or three circles within a hand's reach, and two after a miss", () => {
    const uniform = seededUniform("reach");
    const counts = [0, 1].map((attempt) => {
      const drawn = Array.from({ length: 20 }, () =>
        drawCircles(uniform, attempt).shapes.filter(({ form }) => form === "circle"),
      );
      const spans = drawn.flatMap((all) => all.flatMap((a) => all.map((b) => distance(a, b))));
      expect(Math.max(...spans)).toBeLessThanOrEqual(MAX_REACH);
      return new Set(drawn.map(({ length }) => length));
    });
    expect(counts).toEqual([new Set([2, 3]), new Set([2])]);
  });

  it("leave a wide way to the goal, but not a straight one", () => {
    for (let seed = 0; seed < 10; seed++) {
      const task = drawTilt(seededUniform(seed));
      expect(findWay(task).leeway).toBeGreaterThan(7);
      expect(replayTilt(task, straightTilt(task, seed)).game.ending).toBe("trapped");
    }
  });
});

describe("a recording", () => {
  const reading = fc.double({ min: -30, max: 30 });
  const events = fc.array(
    fc.record({
      gapMs: fc.double({ min: -20, max: 400, noNaN: true }),
      readings: fc.tuple(reading, reading, reading, reading, reading, reading),
      pointer: fc.integer({ min: -2, max: 2 }),
      phase: fc.constantFrom("down", "move", "up", "cancel"),
      at: fc.constantFrom(...round, ...round, others[0], { x: -5000, y: 0.123456 }),
    }),
    { minLength: 5, maxLength: 15 },
  );

  it("replays to the very state that the page showed, whatever the browser sent", async () => {
    const replaysAlike = fc.property(events, (pattern) => {
      const touching = new TouchRecorder(new CirclesGame(circles));
      const tilting = new Recorder(new TiltGame(tilt, 1));
      for (let ms = 1e6; !touching.game.ending || !tilting.game.ending; ms += 500) {
        for (const { gapMs, readings, pointer, phase, at } of pattern) {
          ms += gapMs;
          touching.touch(pointer, phase, at);
          for (const recorder of [touching, tilting]) recorder.feel([ms, ...readings]);
        }
        for (const recorder of [touching, tilting]) recorder.feel([ms + 9, 0, 0, 9.8, 0, 0, 0]);
      }
      const sent = ({ motion, touches }) =>
        JSON.parse(JSON.stringify({ puzzle: "", motion, touches, quarterTurns: 1 }));
      const held = replayCircles(circles, CirclesAnswer.parse(sent(touching)));
      expect([held.fits, held.game.meter]).toEqual([true, touching.game.meter]);
      const rolled = replayTilt(tilt, TiltAnswer.parse(sent(tilting)));
      expect([rolled.fits, rolled.game.ball]).toEqual([true, tilting.game.ball]);
    });
    await fc.assert(replaysAlike, { seed: 1, numRuns: 8 });
  });

  it("stays within the limit on a phone that reads at 1,000 Hz", () => {
    const recorder = new TouchRecorder(new CirclesGame(circles));
    for (let ms = 0; !recorder.game.ending; ms++) recorder.feel([ms, 0, 0, 9.8, 0, 0, 0]);
    expect(recorder.motion.length).toBeLessThanOrEqual(MAX_SAMPLES);
  });

  it("is played with no arithmetic on which engines differ", async () => {
    for (const name of ["game-rules", "circles-game", "tilt-game"]) {
      const source = await readFile(new URL(`../../main/contract/${name}.ts`, import.meta.url));
      const code = String(source).replace(/\/\*.*?\*\//gs, "");
      expect(code).not.toMatch(/Math\.(?!min|max)|\*\*/);
    }
  });
});

describe("the ball", () => {
  function rolled(pitchRad, quarterTurns, gapMs = 16) {
    const game = new TiltGame({ ...tilt, start: { x: 50, y: 60 }, traps: [] }, quarterTurns);
    for (let ms = 0; game.clockMs < 2_000; ms += game.clockMs < 1_500 ? 20 : gapMs) {
      const lean = game.clockMs < 1_500 ? 0 : 0.1;
      const up = turned({ x: -lean, y: Math.sin(pitchRad + lean) }, (4 - quarterTurns) % 4);
      game.feel([ms, 9.81 * up.x, 9.81 * up.y, 9.81 * Math.cos(pitchRad + lean), 0, 0, 0]);
    }
    return [game.ball.x, game.ball.y];
  }

  it.each([
    ["flat", 0, 0, 20],
    ["upright", Math.PI / 2, 0, 20],
    ["on its side", 0.6, 1, 20],
    ["upside down", 0.6, 2, 20],
    ["with its page stalling", 0.6, 0, 2_000],
  ])("rolls downhill alike on a phone held %s", (_, ...how) => {
    expect(rolled(...how)).toEqual([expect.closeTo(54.3, 0), expect.closeTo(64.3, 0)]);
  });
});

describe("the circles", () => {
  function shaken(touches, peakMs2 = 8) {
    const recorder = new TouchRecorder(new CirclesGame(circles));
    for (const touch of touches) recorder.touch(...touch);
    for (let ms = 0; !recorder.game.ending; ms += 50)
      recorder.feel([ms, peakMs2 * Math.sin(ms / 40), 0, 9.8, 0, 0, 0]);
    return recorder.game.ending;
  }
  const down = (places) => places.map((at, finger) => [finger, "down", at]);
  const slid = [0, "move", { x: round[0].x + 18, y: round[0].y }];

  it.each([
    ["all held", down(round), "won"],
    ["a finger sliding a little", [...down(round), slid], "won"],
    ["one not held", down(round.slice(1)), "out-of-time"],
    ["one let go", [...down(round), [0, "cancel", round[0]]], "out-of-time"],
    ["another shape held too", down([...round, others[0]]), "out-of-time"],
    ["every shape held", down(circles.shapes), "wrong-shapes"],
    [
      "three fingers cancelled",
      [...down([...round, others[0]]), [0, "cancel", round[0]]],
      "fingers-taken",
    ],
  ])("with %s end as they should", (_, touches, ending) => expect(shaken(touches)).toBe(ending));

  it("need a shake", () => expect(shaken(down(round), 1.5)).toBe("out-of-time"));

  it("are not won by touches that are too exact or too quick", () => {
    const honest = playCircles(circles, "touches");
    const retouched = (samplesBefore, offset) => {
      const touches = round.map(({ x, y }, id) => [samplesBefore, id, "down", x + offset, y]);
      return judgeCircles(circles, { ...honest, touches }, KNOWN);
    };
    expect(retouched(40, 1)).toEqual({ kind: "won" });
    expect(retouched(40, 0)).toEqual(scripted("exact-touches"));
    expect(retouched(5, 1)).toEqual(scripted("quick-touches"));
  });
});

describe.each([
  ["circles", circles],
  ["tilt", tilt],
])("a trace of %s", (name, task) => {
  const { draw, judge, honest, noiseFree, blind } = GAMES[name];
  const own = honest(task, "own");
  const foreign = honest(draw(seededUniform("another"), 0), "foreign");
  const verdict = (answer, known = {}) => judge(task, answer, { ...KNOWN, ...known });

  it("wins if a hand made it", () => expect(verdict(own)).toEqual({ kind: "won" }));

  it("is foreign if it was made for another puzzle, even relabelled, but replayed above all", () => {
    expect(verdict(foreign)).toMatchObject({ refusal: "foreign-trace", signs: ["other-puzzle"] });
    expect(verdict(relabelled(foreign, task)).signs).toEqual(["other-ending"]);
    expect(verdict(foreign, { seenBefore: true }).refusal).toBe("replayed-trace");
  });

  it("is only a miss if it is clumsy, until the last try", () => {
    const clumsy = blind(task, "clumsy");
    expect(verdict(clumsy).kind).toBe("missed");
    expect(verdict(clumsy, { lastTry: true }).refusal).toBe("puzzle-failed");
  });

  it("is scripted if it is constant, noise-free, too long, or has a still gyroscope", () => {
    expect(verdict(withReadings(own, () => 1))).toEqual(scripted("constant-motion"));
    expect(verdict(noiseFree(task, 1)).refusal).toBe("scripted-trace");
    expect(verdict(own, { elapsedMs: lengthMs(own) - 600 })).toEqual(scripted("faster-than-time"));
    const still = withReadings(own, (value, axis) => (axis < 3 ? value : 0));
    expect(verdict(still).signs).toContain("sensors-disagree");
  });

  it("is known again in any disguise, but only with the shop's key", () => {
    const seen = [digestTrace(KEY, own.motion)];
    for (const [how, disguise] of Object.entries(DISGUISES))
      expect(isAmong(digestTrace(KEY, disguise(own, seededUniform(how)).motion), seen)).toBe(true);
    expect(isAmong(digestTrace(KEY, honest(task, "twin").motion), seen)).toBe(false);
    expect(isAmong(digestTrace(Buffer.alloc(32, 2), own.motion), seen)).toBe(false);
  });
});

it("takes a gyroscope that turns the wrong way for a script", () => {
  const mirrored = withReadings(playTilt(tilt, "own"), (value, i) => (i < 3 ? value : -value));
  expect(judgeTilt(tilt, mirrored, KNOWN)).toEqual(scripted("sensors-disagree"));
});

it("does not take one still phone for a replay of another", () => {
  const still = digestTrace(KEY, withReadings(playTilt(tilt, "own"), () => 9.81).motion);
  expect(isAmong(still, [still])).toBe(false);
});

describe("at a terminal", () => {
  let verifier: TestVerifier;
  let kiosk: StaffClient;
  beforeAll(async () => {
    verifier = await startTestVerifier({ analyst: new ScriptedAnalyst() });
    await new StaffClient(verifier.staffUrl).call("POST", "/first-run", FIRST_RUN);
    await allowSelfService(verifier, { bots: "required" });
    kiosk = await pairedKiosk(verifier);
  });
  afterAll(() => verifier.close());

  /** Answers each try with the next of `solvers`, taking as long as its trace. */
  async function walk(...solvers) {
    const newcomer = new Newcomer(verifier);
    const session = await newcomer.arrive(kiosk);
    const tasks = [];
    const answers = [];
    for (const solve of solvers) {
      await newcomer.step(session, (task) => {
        tasks.push(task);
        answers.push(solve(task));
        verifier.advance(answers.at(-1)?.motion ? lengthMs(answers.at(-1)) : 0);
        return answers.at(-1);
      });
    }
    const { reason, checks } = await verifier.staff.session(session.id);
    if (!reason) await verifier.staff.cancel(session.id);
    return { tasks, answers, reason, bots: checks.find(({ name }) => name === "bots").outcome };
  }

  it("passes an honest player, and refuses the same trace in a later session", async () => {
    const first = await walk(
      (task) => honestWin("circles", task),
      (task) => honestWin("tilt", task),
    );
    expect(first).toMatchObject({ reason: null, bots: "pass" });
    const again = await walk((task) => relabelled(first.answers[0], task));
    expect(again).toMatchObject({ reason: "replayed-trace", bots: "fail" });
    // As after a restart: nothing but the data folder.
    const { db, keys } = await openStore(verifier.dataDir);
    const digest = digestTrace(keys.traces, first.answers[1].motion);
    expect(isAmong(digest, await addTrace(db, digest, Date.now()))).toBe(true);
    await db.destroy();
  });

  it("draws a new puzzle for each of three tries", async () => {
    const fumble = (task) => {
      const recorder = new TouchRecorder(new CirclesGame(task));
      for (const [index, sample] of honestWin("circles", task).motion.entries()) {
        if (index === 40)
          for (const [id, at] of task.shapes.entries()) recorder.touch(id, "down", at);
        recorder.feel(sample);
      }
      return { puzzle: task.id, motion: recorder.motion, touches: recorder.touches };
    };
    const { tasks, reason } = await walk(fumble, fumble, fumble);
    expect(new Set(tasks.map(({ shapes }) => JSON.stringify(shapes))).size).toBe(3);
    expect(reason).toBe("puzzle-failed");
  });

  it("finds the control unavailable for someone who cannot play", async () => {
    expect(await walk(() => null)).toMatchObject({
      reason: "control-unavailable",
      bots: "unavailable",
    });
  });

  it("keeps digests on disk, up to a number and an age", async () => {
    const { dataDir } = verifier;
    await change(
      dataDir,
      `with recursive n (i) as (select (select count(*) from trace_digests) + 1
        union all select i + 1 from n where i < ${MAX_TRACES})
      insert into trace_digests select ${ON_POSTGRES ? "decode(lpad(i::text, 192, '0'), 'hex')" : "randomblob(96)"}, 1000000 from n`,
    );
    const { db } = await openStore(dataDir);
    const kept = () => query(dataDir, "select count(*) as n from trace_digests")[0].n;
    expect(await addTrace(db, KEY, Date.now())).toHaveLength(MAX_TRACES);
    expect(kept()).toBe(MAX_TRACES);
    expect(await addTrace(db, KEY, (1_000_001 + TRACE_DAYS) * 86_400_000)).toEqual([]);
    await db.destroy();
  });
});
