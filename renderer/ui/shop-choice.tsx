import { type ReactElement, type SubmitEvent, useState } from "react";
import { type Reply, request } from "../net/request.ts";
import { pageOfShop, shopHeader, useChainShop } from "../net/shop.ts";
import { Field } from "./field.tsx";
import { Notice } from "./notice.tsx";
import { useAction } from "./use-action.ts";

/** Opens this page for another shop, if the chain has it. */
async function goToShop(id: string): Promise<Reply<unknown>> {
  const reply = await request("GET", "/api/v1/sign-in", { headers: shopHeader(id) });
  if (reply.ok) location.assign(pageOfShop(location.pathname, id));
  return reply;
}

function ShopForm(): ReactElement {
  const [id, setId] = useState("");
  const { busy, error, run } = useAction();
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void run(() => goToShop(id.trim().toLowerCase()));
  }
  return (
    // The kiosk's pad listens to all keys.
    <form className="form" onSubmit={submit} onKeyDown={(event) => event.stopPropagation()}>
      <Field
        label="Shop id"
        required
        autoFocus
        autoCapitalize="none"
        maxLength={64}
        help="The short name in your shop's links, such as north."
        value={id}
        onChange={(event) => setId(event.target.value)}
      />
      <Notice>{error}</Notice>
      <button type="submit" className="button" disabled={busy}>
        Go to this shop
      </button>
    </form>
  );
}

/** In a chain, says which shop the page is for, and leads to another. A lone shop has none of it. */
export function ShopChoice(): ReactElement | null {
  const { shop } = useChainShop();
  const [choosing, setChoosing] = useState(false);
  if (!shop) return null;
  return (
    <>
      <div className="shop-choice">
        <p>
          Shop:{" "}
          <strong>
            <bdi>{shop.name ?? shop.id}</bdi>
          </strong>{" "}
          {shop.name !== null && <span className="muted">({shop.id})</span>}
        </p>
        <button
          type="button"
          className="button"
          aria-expanded={choosing}
          onClick={() => setChoosing(!choosing)}
        >
          Another shop
        </button>
      </div>
      {choosing && <ShopForm />}
    </>
  );
}

/** In place of the first run, where that is not this browser's to do. */
export function NoManagerYet({ id }: { id: string }): ReactElement {
  return (
    <p>
      Whoever runs the chain gives it its first manager, with <code>grainpass shop add {id}</code>.
    </p>
  );
}
