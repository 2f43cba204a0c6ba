import { z } from "zod";
import type { Finding } from "../../contract/screening.ts";
import type { SelfServiceSettings } from "../../contract/self-service.ts";
import type { Context } from "../context.ts";

/** What the listener knows of the phone's connection. */
export interface Caller {
  readonly address: string;
  /** The address of this machine that the phone reached. */
  readonly localAddress: string;
  /** That of the session's link, never one that the phone names. */
  readonly origin: string;
  readonly selfSigned: boolean;
  readonly userAgent: string;
}

/** What one step learns for a later one, or for the enrolment. It goes with the workspace. */
export interface PhoneFacts {
  /** As the browser says. */
  claimedModel: string | null;
  /** As the phone's secure hardware says. */
  attestedModel: string | null;
  imeiHash: string | null;
}

/** All that is needed to open the same attempt again, at any verifier. */
export interface DrawnStep {
  readonly task: unknown;
  readonly caller: Caller;
  readonly atMs: number;
}

export interface Scene {
  readonly context: Context;
  readonly settings: SelfServiceSettings;
  readonly caller: Caller;
  readonly facts: PhoneFacts;
  /** From 0. */
  readonly attempt: number;
  /** If given, the inspector draws no new task, and judges the answer to this one. */
  readonly resumed?: DrawnStep | undefined;
}

export interface StepDone {
  readonly kind: "done";
  readonly findings: readonly Finding[];
}

/** `hint` goes to the customer and into the audit log, so it quotes nothing that they sent. */
export type StepResult = StepDone | { readonly kind: "again"; readonly hint: string };

export interface OpenStep {
  readonly kind: "open";
  /** What the page needs to show the step. It is sent as JSON. */
  readonly task: unknown;
  /** Null if the answer is not of the step's form, which costs no attempt. */
  judge(answer: unknown): Promise<StepResult | null>;
}

/** Opens one attempt at a step, or settles the step without troubling the customer. */
export type Inspector = (scene: Scene) => Promise<OpenStep | StepDone>;

/** `judge` gets null if the phone, or its owner, cannot do the step. */
export function openStep<Answer>(
  task: unknown,
  schema: z.ZodType<Answer>,
  judge: (answer: Answer | null) => StepResult | Promise<StepResult>,
): OpenStep {
  return {
    kind: "open",
    task,
    async judge(answer): Promise<StepResult | null> {
      if (answer === null) return judge(null);
      // Describing each of a long trace's faults, as a failed parse does, would stall the tills.
      return z.validate(schema, answer) ? judge(schema.parse(answer)) : null;
    },
  };
}
