import { type ReactElement, useState } from "react";
import type { MIN_PASSPHRASE_LENGTH } from "../../../main/contract/backup.ts";
import type { Reply } from "../../net/request.ts";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { NewSecret, sendSecret } from "../../ui/new-secret.tsx";
import { callOffice } from "../office-store.ts";
import type { CardProps } from "./card.ts";

const MIN_LENGTH: typeof MIN_PASSPHRASE_LENGTH = 12;

function setPassphrase(passphrase: string | null): Promise<Reply<unknown>> {
  return callOffice("PUT", "/backups/encryption", { body: { passphrase } });
}

export function EncryptionCard({
  mayChange,
  overview: { encrypted },
  reload,
}: CardProps): ReactElement {
  const [asking, setAsking] = useState<"set" | "stop" | null>(null);
  const setLabel = encrypted ? "Change passphrase" : "Set a passphrase";
  function close(): void {
    setAsking(null);
    reload();
  }
  return (
    <section className="card">
      <div className="heading">
        <h2>Encryption</h2>
        <span className={`chip ${encrypted ? "good" : "warn"}`}>{encrypted ? "On" : "Off"}</span>
      </div>
      <p className="muted">
        {encrypted
          ? "New backups can be restored only with the passphrase. Keep it somewhere safe, away from the terminal."
          : "A backup holds your customers' data and the shop's keys. Without a passphrase, anyone who gets the file can read it."}
      </p>
      {mayChange && (
        <div className="actions last">
          <button type="button" className="button" onClick={() => setAsking("set")}>
            {setLabel}
          </button>
          {encrypted && (
            <button type="button" className="button quiet" onClick={() => setAsking("stop")}>
              Turn off
            </button>
          )}
        </div>
      )}
      {asking === "set" && (
        <FormDialog
          title={setLabel}
          action="Encrypt new backups"
          onSubmit={(field) => sendSecret(field, setPassphrase)}
          onClose={close}
        >
          <p>
            Write it down. The terminal does not keep it, and nobody can restore without it. The
            backups that exist already stay as they are.
          </p>
          <NewSecret name="passphrase" minLength={MIN_LENGTH} />
        </FormDialog>
      )}
      {asking === "stop" && (
        <FormDialog
          title="Stop encrypting backups?"
          action="Stop encrypting"
          danger
          onSubmit={() => setPassphrase(null)}
          onClose={close}
        >
          <p>
            Anyone who gets a new backup can then read it. The older ones still need their
            passphrase.
          </p>
        </FormDialog>
      )}
    </section>
  );
}
