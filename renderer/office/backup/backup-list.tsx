import type { ReactElement } from "react";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import { When } from "../when.tsx";
import type { CardProps } from "./card.ts";

function size(bytes: number, locale: string): string {
  const [unit, count] = bytes < 1e9 ? ["megabyte", bytes / 1e6] : ["gigabyte", bytes / 1e9];
  return count.toLocaleString(locale, { style: "unit", unit, maximumFractionDigits: 1 });
}

export function BackupList({ shop, mayChange, overview, reload }: CardProps): ReactElement {
  const { files, folderTrouble, path } = overview;
  const { busy, error, run } = useAction();
  return (
    <section className="card">
      <div>
        <h2>Kept backups</h2>
        <p className="muted">
          In <code>{path}</code>
        </p>
      </div>
      <Notice tone="warn">{error ?? folderTrouble?.message}</Notice>
      {mayChange && folderTrouble?.problem === "folder-unmarked" && (
        <div className="actions">
          <button
            type="button"
            className="button"
            disabled={busy}
            onClick={() => run(() => callOffice("POST", "/backups/accept-folder")).then(reload)}
          >
            It is a new drive: use it
          </button>
        </div>
      )}
      {!folderTrouble && files.length === 0 && (
        <p>There are none here yet.{mayChange && " Press Back up now to try the folder."}</p>
      )}
      {files.length > 0 && (
        <table aria-label="Kept backups">
          <thead>
            <tr>
              <th scope="col">Made</th>
              <th scope="col">File</th>
              <th scope="col">Encrypted</th>
              <th scope="col" className="number">
                Size
              </th>
            </tr>
          </thead>
          <tbody>
            {files.map(({ name, atMs, bytes, encrypted }) => (
              <tr key={name}>
                <th scope="row">
                  <When atMs={atMs} shop={shop} />
                </th>
                <td>
                  <code>{name}</code>
                </td>
                <td>{encrypted ? "Yes" : "No"}</td>
                <td className="number">{size(bytes, shop.locale)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
