import { type ReactElement, useEffect, useState } from "react";
import type { CustomerSearch } from "../../../main/contract/customers.ts";
import type { SectionProps } from "../section.ts";
import { CustomerList } from "./customer-list.tsx";
import { CustomerPage } from "./customer-page.tsx";
import { ImportPage } from "./import-page.tsx";
import "./customers.css";

export function CustomersSection({ shop, mayChange, path: [id] }: SectionProps): ReactElement {
  // Here, so that it outlasts a visit to a customer without being in the address.
  const [search, setSearch] = useState<CustomerSearch>({ text: "", page: 0 });
  const [erased, setErased] = useState(false);
  function changeSearch(next: CustomerSearch): void {
    setSearch(next);
    setErased(false);
  }
  function leaveErased(): void {
    setSearch({ text: "", page: 0 });
    setErased(true);
    location.replace("#customers");
  }
  useEffect(() => {
    if (id) setErased(false);
  }, [id]);
  if (id === "import" && mayChange) return <ImportPage shop={shop} />;
  if (id && id !== "import")
    return <CustomerPage key={id} {...{ id, shop, mayChange }} onErased={leaveErased} />;
  return <CustomerList {...{ shop, mayChange, search, erased }} onSearch={changeSearch} />;
}
