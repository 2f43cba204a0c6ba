import { type ReactElement, useEffect, useState } from "react";
import type {
  CustomerPage,
  CustomerSearch,
  CustomerSummary,
} from "../../../main/contract/customers.ts";
import { Field } from "../../ui/field.tsx";
import { Icon } from "../../ui/icon.tsx";
import { Notice } from "../../ui/notice.tsx";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";
import { DetailsDialog } from "./details-dialog.tsx";
import { Pager } from "./pager.tsx";

/** Longer than the gap between two keys, so that a word costs one search. */
const TYPING_MS = 200;

interface ListProps extends Omit<SectionProps, "path"> {
  search: CustomerSearch;
  /** Whether the manager has just come from an erasure. */
  erased: boolean;
  onSearch(search: CustomerSearch): void;
}

function Row({ customer }: { customer: CustomerSummary }): ReactElement {
  const { id, account, fullName, email, telephone, phones, locked } = customer;
  return (
    <tr>
      <th scope="row">
        <a href={`#customers/${id}`}>
          <bdi>{fullName ?? account}</bdi>
        </a>
      </th>
      <td>
        <bdi>{account}</bdi>
      </td>
      <td>
        <bdi>{email ?? telephone}</bdi>
      </td>
      <td>
        {locked ? (
          <span className="chip bad">PIN locked</span>
        ) : (
          <span className={`chip ${phones > 0 ? "good" : "neutral"}`}>
            {["No phone", "1 phone"][phones] ?? `${phones} phones`}
          </span>
        )}
      </td>
    </tr>
  );
}

export function CustomerList(props: ListProps): ReactElement {
  const { shop, mayChange, search, erased, onSearch } = props;
  const [typed, setTyped] = useState(search.text);
  const [adding, setAdding] = useState(false);
  const { value: found, error } = useLoad<CustomerPage>("/customers/search", search);
  useEffect(() => {
    if (typed === search.text) return;
    const timer = setTimeout(() => onSearch({ text: typed, page: 0 }), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed, search.text, onSearch]);
  return (
    <>
      <div className="heading">
        <h1>Customers</h1>
        {mayChange && (
          <div className="actions">
            <a className="button" href="#customers/import">
              Import a file
            </a>
            <button type="button" className="button primary" onClick={() => setAdding(true)}>
              Add a customer
            </button>
          </div>
        )}
      </div>
      <Notice tone="good" icon="check">
        {erased && "The customer has been erased."}
      </Notice>
      <Field
        label="Search"
        type="search"
        help="Part of a name, account, email address or telephone number, or a whole card number."
        maxLength={256}
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
      />
      <Notice>{error}</Notice>
      {!found && !error && <p className="muted">Loading…</p>}
      {found?.total === 0 && (
        <div className="card empty" role="status">
          <Icon name="person" />
          {search.text.trim()
            ? "Nobody matches. Try a shorter part of the name."
            : "There are no customers yet. They appear here once enrolled, added or imported."}
        </div>
      )}
      {found && found.total > 0 && (
        <div className="card customer-table">
          <p className="muted" role="status">
            {found.total.toLocaleString(shop.locale)} {found.total === 1 ? "customer" : "customers"}
          </p>
          <table>
            <thead>
              <tr>
                {["Name", "Account", "Contact", "State"].map((title) => (
                  <th key={title} scope="col">
                    {title}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {found.customers.map((customer) => (
                <Row key={customer.id} customer={customer} />
              ))}
            </tbody>
          </table>
          <Pager
            page={search.page}
            pages={found.pages}
            onPage={(page) => onSearch({ ...search, page })}
          />
        </div>
      )}
      {adding && <DetailsDialog customer={null} onClose={() => setAdding(false)} />}
    </>
  );
}
