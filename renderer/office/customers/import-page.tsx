import { type ChangeEvent, type ReactElement, useState } from "react";
import {
  ENCODINGS,
  type ImportChoices,
  type ImportReply,
  MAX_IMPORT_BYTES,
  TOO_LARGE,
} from "../../../main/contract/customer-import.ts";
import type { Reply } from "../../net/request.ts";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Select } from "../../ui/select.tsx";
import { useAction } from "../../ui/use-action.ts";
import type { SectionProps } from "../section.ts";
import { mistake } from "./change-dialog.tsx";
import { ImportPreview } from "./import-preview.tsx";
import { saveFile, uploadFile } from "./transfer.ts";

type Question = Extract<ImportReply, { state: "question" }>;

/** The mark in front tells Excel that it is UTF-8. */
const TEMPLATE = "\uFEFFAccount,Full name,Email,Telephone,Card\r\n";

const QUESTIONS = {
  encoding: {
    label: "Encoding",
    help: "If the names in the preview look wrong, choose another.",
  },
  sheet: { label: "Sheet", help: "One sheet is imported at a time." },
} as const;

function optionsOf({ choose, options }: Question): [string, string][] {
  const names: Readonly<Record<string, string>> = ENCODINGS;
  return options.map((id) => [id, choose === "encoding" ? `${names[id]} (${id})` : id]);
}

export function ImportPage({ shop }: Pick<SectionProps, "shop">): ReactElement {
  const [file, setFile] = useState<File | null>(null);
  const [question, setQuestion] = useState<Question | null>(null);
  const [reply, setReply] = useState<ImportReply | null>(null);
  const { busy, error, run } = useAction();
  async function read(chosen: File, choices: ImportChoices): Promise<Reply<unknown>> {
    setReply(null);
    if (chosen.size > MAX_IMPORT_BYTES) return mistake(TOO_LARGE);
    const content = await chosen.arrayBuffer().catch(() => null);
    if (!content) return mistake("The file has changed or cannot be opened. Choose it again.");
    const answer = await uploadFile(new Blob([content]), choices);
    if (!answer.ok) return answer;
    setReply(answer.value);
    if (answer.value.state === "question") setQuestion(answer.value);
    return answer;
  }
  function choose({ target }: ChangeEvent<HTMLInputElement>): void {
    const chosen = target.files?.[0];
    if (!chosen) return;
    setFile(chosen);
    setQuestion(null);
    void run(() => read(chosen, {}));
  }
  return (
    <>
      <div className="heading">
        <h1>Import customers</h1>
        <a className="button quiet" href="#customers">
          Back to customers
        </a>
      </div>
      <div className="card customer-file">
        <div className="heading">
          <Field
            label="CSV or Excel file"
            help="It needs a column named Account, and may have Name, Email, Telephone and Card."
            type="file"
            accept=".csv,.tsv,.txt,.xlsx,.xlsm"
            disabled={busy}
            // Choosing the same file again, once it is corrected, would else be no change.
            onClick={({ currentTarget }) => {
              currentTarget.value = "";
            }}
            onChange={choose}
          />
          <button
            type="button"
            className="button quiet"
            onClick={() => saveFile("customers.csv", new Blob([TEMPLATE], { type: "text/csv" }))}
          >
            Get a blank file
          </button>
        </div>
        <Notice tone="warn">{reply?.state === "question" && reply.message}</Notice>
        {file && question && (
          <Select
            {...QUESTIONS[question.choose]}
            options={[["", "Choose…"], ...optionsOf(question)]}
            disabled={busy}
            onChange={({ target: { value } }) =>
              run(() => read(file, value ? { [question.choose]: value } : {}))
            }
          />
        )}
        <Notice>{error}</Notice>
        {busy && <p role="status">Reading the file…</p>}
      </div>
      {reply && reply.state !== "question" && (
        <ImportPreview key={reply.id} preview={reply} shop={shop} />
      )}
    </>
  );
}
