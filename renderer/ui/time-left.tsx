import { type ReactElement, useEffect, useState } from "react";
import { Icon } from "./icon.tsx";
import { Meter } from "./meter.tsx";

const HURRY_SECONDS = 15;

interface Timing {
  readonly version: number;
  readonly remainingMs: number;
  readonly allowedMs: number;
}

function Countdown({ remainingMs, allowedMs }: Omit<Timing, "version">): ReactElement {
  const [seconds, setSeconds] = useState(Math.ceil(remainingMs / 1000));
  useEffect(() => {
    const endMs = performance.now() + remainingMs;
    const tick = (): void => setSeconds(Math.max(0, Math.ceil((endMs - performance.now()) / 1000)));
    const timer = setInterval(tick, 250);
    return () => clearInterval(timer);
  }, [remainingMs]);
  return (
    <div className={seconds <= HURRY_SECONDS ? "time-left bad" : "time-left"} role="timer">
      <p>
        <Icon name="clock" />
        {Math.floor(seconds / 60)}:{String(seconds % 60).padStart(2, "0")} left
      </p>
      <Meter fraction={(seconds * 1000) / Math.max(1, allowedMs)} />
    </div>
  );
}

export function TimeLeft({ session }: { session: Timing }): ReactElement {
  // Two steps may begin with the same time left, so the version restarts the count.
  const { version, remainingMs, allowedMs } = session;
  return <Countdown key={version} remainingMs={remainingMs} allowedMs={allowedMs} />;
}
