/** A longer pause ends a run of keys. It allows for a wireless scanner's hiccups. */
export const RUN_GAP_MS = 120;
/** A swipe reader may rest between tracks. */
const TRACK_GAP_MS = 400;
/** 300 words a minute. Scanners send a key every 1 to 30 ms. */
const SCAN_PACE_MS = 40;
/** Fingers can roll over a few keys at the pace above, but not at this one. */
const SHORT_SCAN_PACE_MS = 15;
const SHORT_SCAN_KEYS = 3;
/** From here on a fast run is a scan, even from a scanner that sends no Enter. */
const SURE_KEYS = 8;
/** Three tracks hold 226 characters. */
const MAX_KEPT_CHARACTERS = 1024;

/** A track with both sentinels, or a barcode with its AIM id: nobody types these. */
const FRAMED = /^(?:[%;].+\?$|\][A-Za-z]\w.)/;

/**
 * `begins` and `continues` are keys that may yet turn out to be a scan's first. `caught` is a
 * scan's, as all were since `begins`. `typed` is a person's, as all were since `begins`.
 */
export type Verdict = "begins" | "continues" | "caught" | "typed";

interface Run {
  text: string;
  keys: number;
  readonly firstAtMs: number;
  lastAtMs: number;
  /** `between-tracks` and `delivered` come after an Enter or a Tab. */
  stage: "unsure" | "scan" | "between-tracks" | "delivered";
}

/** Tells a reader in keyboard mode from a person, by the pace of the keys. */
export class KeyRuns {
  readonly #onScan: (text: string) => void;
  #run: Run | null = null;

  constructor(onScan: (text: string) => void) {
    this.#onScan = onScan;
  }

  /** How long to wait for a further key before calling `end`. */
  get patienceMs(): number {
    return this.#run?.stage === "between-tracks" ? TRACK_GAP_MS : RUN_GAP_MS;
  }

  /** `key` is one character, "Enter" for Enter or Tab, or "Other". */
  press(key: string, atMs: number): Verdict {
    if (this.#run && !this.#belongs(this.#run, key, atMs)) this.end();
    const run = this.#run;
    if (!run) {
      if (key === "Enter" || key === "Other" || key === " ") return "typed";
      this.#run = { text: key, keys: 1, firstAtMs: atMs, lastAtMs: atMs, stage: "unsure" };
      return "begins";
    }
    run.lastAtMs = atMs;
    const paceMs = (atMs - run.firstAtMs) / run.keys;
    if (key === "Enter" || key === "Other") return this.#control(run, key, paceMs);
    if (run.text.length < MAX_KEPT_CHARACTERS) run.text += key;
    run.keys++;
    if (run.stage === "unsure" && (run.keys < SURE_KEYS || paceMs > SCAN_PACE_MS))
      return "continues";
    run.stage = "scan";
    return "caught";
  }

  end(): void {
    const run = this.#run;
    this.#run = null;
    if (run?.stage === "scan" || run?.stage === "between-tracks") this.#onScan(run.text);
  }

  #belongs({ stage, lastAtMs }: Run, key: string, atMs: number): boolean {
    // Times from two clocks say nothing of the pace.
    if (atMs < lastAtMs) return false;
    if (stage === "between-tracks" && (key === ";" || key === "+"))
      return atMs - lastAtMs <= TRACK_GAP_MS;
    if (atMs - lastAtMs > RUN_GAP_MS) return false;
    // A line feed after the carriage return arrives as a second Enter, or as Ctrl+J.
    return stage === "unsure" || stage === "scan" || key === "Enter" || key === "Other";
  }

  #control(run: Run, key: "Enter" | "Other", paceMs: number): Verdict {
    if (run.stage === "unsure") {
      const limitMs = run.keys > SHORT_SCAN_KEYS ? SCAN_PACE_MS : SHORT_SCAN_PACE_MS;
      if (!(FRAMED.test(run.text) || (run.keys > 1 && paceMs <= limitMs))) {
        this.#run = null;
        return "typed";
      }
      run.stage = "scan";
    }
    if (run.stage === "scan" && key === "Enter") {
      run.stage = /^[%;].*\?$/.test(run.text) ? "between-tracks" : "delivered";
      if (run.stage === "delivered") this.#onScan(run.text);
    }
    return "caught";
  }
}
