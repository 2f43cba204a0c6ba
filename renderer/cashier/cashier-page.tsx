import { type ReactElement, useEffect } from "react";
import { Brand } from "../ui/brand.tsx";
import { CredentialsForm } from "../ui/credentials-form.tsx";
import { Message } from "../ui/message.tsx";
import { loadSignIn, signIn, useCashier } from "./cashier-store.ts";
import { FirstRunForm } from "./first-run-form.tsx";
import { Till } from "./till.tsx";
import "../ui/panels.css";
import "./cashier.css";

export function CashierPage(): ReactElement {
  const state = useCashier((store) => store.signIn);
  useEffect(() => void loadSignIn(), []);
  if (state?.status === "signed-in") return <Till shop={state.shop} staffName={state.staff.name} />;
  return (
    <div className="cashier">
      <main className="gate">
        {state === null && <Message title="Connecting" tone="neutral" icon="spinner" />}
        {state?.status === "first-run" && (
          <section className="card wide">
            <Brand />
            <h1>Set up your shop</h1>
            <FirstRunForm />
          </section>
        )}
        {state?.status === "signed-out" && (
          <section className="card">
            <Brand />
            <h1>Sign in</h1>
            <CredentialsForm nameLabel="Name" action="Sign in" onSubmit={signIn} />
          </section>
        )}
      </main>
    </div>
  );
}
