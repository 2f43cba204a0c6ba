import { type ReactElement, type SubmitEvent, useEffect, useState } from "react";
import type { ReaderStatus, Readers } from "../../../main/contract/readers.ts";
import { MAX_LANE_CHARACTERS } from "../../net/limits.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";

const RELOAD_MS = 2_000;
const JUST_NOW_MS = 10_000;

function Status({ reader: { remedy, lastScanAgoMs } }: { reader: ReaderStatus }): ReactElement {
  if (remedy) return <Notice tone="warn">{remedy}</Notice>;
  const justNow = lastScanAgoMs !== null && lastScanAgoMs < JUST_NOW_MS;
  return <span className="chip good">{justNow ? "Just read a card" : "Ready"}</span>;
}

function LaneDialog({ reader, onClose }: { reader: ReaderStatus; onClose(): void }): ReactElement {
  const [lane, setLane] = useState(reader.lane);
  const { busy, error, run } = useAction();
  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (await run(() => callOffice("PUT", `/readers/${reader.id}`, { body: { lane } }))) onClose();
  }
  return (
    <Dialog title={reader.name} onClose={onClose}>
      <form className="form" onSubmit={submit}>
        <Field
          label="Lane that it serves"
          help="As it is written at the top of that cashier's screen."
          required
          maxLength={MAX_LANE_CHARACTERS}
          value={lane}
          onChange={(event) => setLane(event.target.value)}
        />
        <Notice>{error}</Notice>
        <button type="submit" className="button primary" disabled={busy}>
          Save
        </button>
      </form>
    </Dialog>
  );
}

export function ReaderPanel({ mayChange }: Pick<SectionProps, "mayChange">): ReactElement {
  const { value, error, loading, reload } = useLoad<Readers>("/readers");
  const [changing, setChanging] = useState<ReaderStatus | null>(null);
  useEffect(() => {
    const timer = loading ? undefined : setTimeout(reload, RELOAD_MS);
    return () => clearTimeout(timer);
  }, [loading, reload]);
  function close(): void {
    setChanging(null);
    reload();
  }
  const readers = value?.readers ?? [];
  return (
    <section className="card" aria-label="USB readers">
      <h2>USB readers</h2>
      <Notice>{error}</Notice>
      <Notice tone="warn">{value?.remedy}</Notice>
      {!value && !error && <p className="muted">Looking for readers…</p>}
      {value && (
        <p className="muted">
          {readers.length > 0
            ? "To tell two readers apart, scan a card with one and watch this list."
            : "None is plugged into this machine. One that is plugged in appears here, and serves lane 1."}{" "}
          A scanner in keyboard mode is not listed: it serves the till that it is plugged into.
        </p>
      )}
      {readers.length > 0 && (
        <table>
          <thead>
            <tr>
              <th>Reader</th>
              <th>State</th>
              <th>Lane</th>
              {mayChange && <td />}
            </tr>
          </thead>
          <tbody>
            {readers.map((reader) => (
              <tr key={reader.id}>
                <td>
                  <bdi>{reader.name}</bdi>
                  <p className="muted">{reader.kind === "swipe" ? "Card stripes" : "Barcodes"}</p>
                </td>
                <td>
                  <Status reader={reader} />
                </td>
                <td>
                  <bdi>{reader.lane}</bdi>
                </td>
                {mayChange && (
                  <td>
                    <div className="actions">
                      <button
                        type="button"
                        className="button quiet"
                        aria-label={`Change lane of ${reader.name}`}
                        onClick={() => setChanging(reader)}
                      >
                        Change lane
                      </button>
                    </div>
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {changing && <LaneDialog reader={changing} onClose={close} />}
    </section>
  );
}
