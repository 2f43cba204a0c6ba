import { type ReactElement, useEffect } from "react";
import { Brand } from "../ui/brand.tsx";
import { CredentialsForm } from "../ui/credentials-form.tsx";
import { Message } from "../ui/message.tsx";
import { Desk } from "./desk.tsx";
import { loadSignIn, signIn, useSignIn } from "./office-store.ts";
import "../ui/panels.css";
import "./office.css";

export function OfficePage(): ReactElement {
  const state = useSignIn((store) => store.state);
  useEffect(() => void loadSignIn(), []);
  if (state?.status === "signed-in" && state.staff.role !== "cashier") return <Desk {...state} />;
  return (
    <div className="office">
      <main className="gate">
        {state === null && <Message title="Connecting" tone="neutral" icon="spinner" />}
        {state?.status === "first-run" && (
          <section className="card">
            <Brand />
            <h1>This shop is not set up yet</h1>
            <a className="button primary" href="/cashier/">
              Set it up at the till
            </a>
          </section>
        )}
        {state && state.status !== "first-run" && (
          <section className="card">
            <Brand />
            <h1>Sign in to the office</h1>
            {state.status === "signed-in" && (
              <p>
                The office is for managers and auditors. Signing in here signs{" "}
                <bdi>{state.staff.name}</bdi> out of <a href="/cashier/">the till</a>.
              </p>
            )}
            <CredentialsForm nameLabel="Name" action="Sign in" onSubmit={signIn} />
          </section>
        )}
      </main>
    </div>
  );
}
