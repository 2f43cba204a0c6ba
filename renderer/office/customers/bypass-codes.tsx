import { type ReactElement, useState } from "react";
import type { BypassCode, BypassCodeList, BypassStatus } from "../../../main/contract/override.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { formatAmount } from "../../ui/money.ts";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";
import { When } from "../when.tsx";
import { IssueBypassCode } from "./issue-bypass-code.tsx";
import "./bypass-codes.css";

type BypassCodesProps = Omit<SectionProps, "path"> & { accountId: string };

const STATUS_WORDS: Readonly<Record<BypassStatus, string>> = {
  live: "Can be used",
  "used-up": "Used up",
  expired: "Expired",
  revoked: "Revoked",
};

function Revoke({ path, onClose }: { path: string; onClose(): void }): ReactElement {
  const { busy, error, run } = useAction();
  async function revoke(): Promise<void> {
    if (await run(() => callOffice("DELETE", path))) onClose();
  }
  return (
    <Dialog title="Revoke this code?" onClose={onClose}>
      <p>It stops working at once. Purchases that it has approved stay approved.</p>
      <Notice>{error}</Notice>
      <div className="actions">
        <button type="button" className="button danger" disabled={busy} onClick={revoke}>
          Revoke the code
        </button>
        <button type="button" className="button" onClick={onClose}>
          Keep it
        </button>
      </div>
    </Dialog>
  );
}

function Terms({ code, shop }: { code: BypassCode; shop: SectionProps["shop"] }): ReactElement {
  const { maxAmountMinor, currency } = code;
  const limit =
    maxAmountMinor === null
      ? "any amount"
      : `up to ${formatAmount(maxAmountMinor, { currency, locale: shop.locale })}`;
  return (
    <div>
      <b>
        <bdi>{code.reason}</bdi>
      </b>
      <p>
        Used {code.uses - code.usesLeft} of {code.uses}, for {limit}, until{" "}
        <When atMs={code.expiresAtMs} shop={shop} />
      </p>
      <p>
        Issued by <bdi>{code.issuedBy ?? "a former manager"}</bdi>,{" "}
        <When atMs={code.issuedAtMs} shop={shop} />
      </p>
    </div>
  );
}

export function BypassCodes({ accountId, shop, mayChange }: BypassCodesProps): ReactElement {
  const path = `/customers/${encodeURIComponent(accountId)}/bypass-codes`;
  const { value, error, reload } = useLoad<BypassCodeList>(path);
  const [dialog, setDialog] = useState<"issue" | BypassCode | null>(null);
  function close(): void {
    setDialog(null);
    reload();
  }
  return (
    <section className="card bypass-codes" aria-label="Bypass codes">
      <div className="heading">
        <h2>Bypass codes</h2>
        {mayChange && (
          <button type="button" className="button" onClick={() => setDialog("issue")}>
            Issue a code
          </button>
        )}
      </div>
      <Notice>{error}</Notice>
      {value?.lockedUntilMs && (
        <Notice tone="warn">
          Too many codes were refused. None works until{" "}
          <When atMs={value.lockedUntilMs} shop={shop} />, or until a new one is issued.
        </Notice>
      )}
      {!value && !error && <p>Loading…</p>}
      {value?.codes.length === 0 && (
        <p>None yet. A code lets this customer pay without their phone for a short time.</p>
      )}
      {value && value.codes.length > 0 && (
        <ul>
          {value.codes.map((code) => (
            <li key={code.id}>
              <Terms code={code} shop={shop} />
              <span className={`chip ${code.status === "live" ? "good" : "neutral"}`}>
                {STATUS_WORDS[code.status]}
              </span>
              {mayChange && code.status === "live" && (
                <button
                  type="button"
                  className="button danger"
                  aria-label={`Revoke code: ${code.reason}`}
                  onClick={() => setDialog(code)}
                >
                  Revoke
                </button>
              )}
            </li>
          ))}
        </ul>
      )}
      {dialog === "issue" && <IssueBypassCode path={path} shop={shop} onClose={close} />}
      {dialog && dialog !== "issue" && <Revoke path={`${path}/${dialog.id}`} onClose={close} />}
    </section>
  );
}
