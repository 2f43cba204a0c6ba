import type { ReactElement } from "react";
import { pageOfShop } from "../net/shop.ts";
import { signOut } from "../net/sign-in.ts";
import { Message } from "../ui/message.tsx";
import { Notice } from "../ui/notice.tsx";
import { useAction } from "../ui/use-action.ts";

export function AuditorGate(): ReactElement {
  const { error, run } = useAction();
  return (
    <section className="card">
      <Message title="The till is for cashiers and managers" tone="neutral" icon="lock">
        <p className="muted">As an auditor, you can read the shop's records in the office.</p>
      </Message>
      <a className="button primary" href={pageOfShop("/office/")}>
        Open the office
      </a>
      <Notice>{error}</Notice>
      <button type="button" className="button" onClick={() => run(signOut)}>
        Sign out
      </button>
    </section>
  );
}
