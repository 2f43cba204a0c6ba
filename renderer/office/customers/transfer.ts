import type { ImportChoices, ImportReply } from "../../../main/contract/customer-import.ts";
import { parseReply, type Reply, UNREACHABLE } from "../../net/request.ts";
import { shopHeader } from "../../net/shop.ts";
import { loadSignIn } from "../office-store.ts";

/** Time for the browser to ask where the file should go. */
const SAVING_MS = 5 * 60_000;

/** Without a time limit, unlike `callOffice`: a large file takes a while. */
async function post<Value>(
  path: string,
  body: Blob | null,
  read: (response: Response) => Promise<Value>,
): Promise<Reply<Value>> {
  try {
    const response = await fetch(`/api/v1/office${path}`, {
      method: "POST",
      headers: shopHeader(),
      body,
    });
    if (response.ok) return { ok: true, value: await read(response) };
    if (response.status === 401) void loadSignIn();
    return parseReply(response.status, await response.text());
  } catch {
    return UNREACHABLE;
  }
}

export function uploadList<Value>(
  path: string,
  file: Blob,
  choices: ImportChoices,
): Promise<Reply<Value>> {
  const query = new URLSearchParams(choices as Record<string, string>);
  return post(`${path}?${query}`, file, (response) => response.json());
}

export function uploadFile(file: Blob, choices: ImportChoices): Promise<Reply<ImportReply>> {
  return uploadList("/customer-imports", file, choices);
}

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
}

export function downloadCustomer(id: string): Promise<Reply<void>> {
  return post(`/customers/${id}/export`, null, async (response) =>
    saveFile(`customer-${id}.json`, await response.blob()),
  );
}
