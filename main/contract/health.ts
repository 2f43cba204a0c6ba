export type HealthArea =
  | "network"
  | "certificate"
  | "clock"
  | "disk"
  | "display"
  | "readers"
  | "backups"
  | "self-service"
  | "sign-in"
  | "records";

/** `unavailable` says that the check could not be made, and nothing of how it would have gone. */
export type HealthOutcome = "pass" | "warn" | "fail" | "unavailable";

export interface Finding {
  readonly area: HealthArea;
  readonly name: string;
  readonly outcome: HealthOutcome;
  readonly summary: string;
  /** What to do. Null for a pass. */
  readonly remedy: string | null;
}

export interface Health {
  readonly checks: readonly Finding[];
}

/** `checks` is null while they are still running. */
export interface RecordsHealth {
  readonly checks: readonly Finding[] | null;
}
