import { type ReactElement, useSyncExternalStore } from "react";
import { pageOfShop } from "../net/shop.ts";
import { Brand } from "../ui/brand.tsx";
import { Notice } from "../ui/notice.tsx";
import { useAction } from "../ui/use-action.ts";
import { AuditSection } from "./audit/audit-section.tsx";
import { BackupSection } from "./backup/backup-section.tsx";
import { CustomersSection } from "./customers/customers-section.tsx";
import { type SignedIn, signOut } from "./office-store.ts";
import { SelfServiceSection } from "./self-service/self-service-section.tsx";
import { HealthSection } from "./settings/health-section.tsx";
import { SettingsSection } from "./settings/settings-section.tsx";
import { Warnings } from "./settings/warnings.tsx";
import { SignInSection } from "./sign-in/sign-in-section.tsx";
import { LanesSection } from "./team/lanes-section.tsx";
import { StaffSection } from "./team/staff-section.tsx";

const SECTIONS = [
  { key: "audit", title: "Audit log", Section: AuditSection },
  { key: "customers", title: "Customers", Section: CustomersSection },
  { key: "staff", title: "Staff", Section: StaffSection },
  { key: "sign-in", title: "Sign-in", Section: SignInSection },
  { key: "lanes", title: "Lanes and tills", Section: LanesSection },
  { key: "self-service", title: "Self-service", Section: SelfServiceSection },
  { key: "settings", title: "Settings", Section: SettingsSection },
  { key: "backups", title: "Backups", Section: BackupSection },
  { key: "health", title: "Health", Section: HealthSection },
] as const;

function followAddress(changed: () => void): () => void {
  addEventListener("hashchange", changed);
  return () => removeEventListener("hashchange", changed);
}

export function Desk({ shop, staff }: SignedIn): ReactElement {
  const [named, ...path] = useSyncExternalStore(followAddress, () => location.hash)
    .slice(1)
    .split("/");
  const { key: current, Section } = SECTIONS.find(({ key }) => key === named) ?? SECTIONS[0];
  const { error, run } = useAction();
  const mayChange = staff.role === "manager";
  return (
    <div className="office">
      <header className="bar">
        <Brand name={shop.name} />
        <span className="chip neutral">{mayChange ? "Office" : "Office, read only"}</span>
        <bdi className="staff-name push">{staff.name}</bdi>
        {mayChange && (
          <a className="button quiet" href={pageOfShop("/cashier/")}>
            Till
          </a>
        )}
        <button type="button" className="button quiet" onClick={() => run(signOut)}>
          Sign out
        </button>
      </header>
      <div className="desk">
        <nav aria-label="Office">
          {SECTIONS.map(({ key, title }) => (
            <a key={key} href={`#${key}`} aria-current={key === current ? "page" : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <main>
          <Notice>{error}</Notice>
          <Warnings />
          <Section shop={shop} mayChange={mayChange} path={path} />
        </main>
      </div>
    </div>
  );
}
