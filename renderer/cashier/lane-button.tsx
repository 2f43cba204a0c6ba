import { type ReactElement, type SubmitEvent, useState } from "react";
import { chooseLane, LANE } from "../net/lane.ts";
import { MAX_LANE_CHARACTERS } from "../net/limits.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field } from "../ui/field.tsx";

function submit(event: SubmitEvent<HTMLFormElement>): void {
  event.preventDefault();
  chooseLane(String(new FormData(event.currentTarget).get("lane")).trim());
}

export function LaneButton(): ReactElement {
  const [choosing, setChoosing] = useState(false);
  return (
    <>
      <button
        type="button"
        className="button quiet lane"
        title="Change this till's lane"
        aria-haspopup="dialog"
        onClick={() => setChoosing(true)}
      >
        <span className="chip neutral">{`Lane ${LANE}`}</span>
      </button>
      {choosing && (
        <Dialog title="This till's lane" onClose={() => setChoosing(false)}>
          <form className="form" onSubmit={submit}>
            <Field
              label="Lane"
              name="lane"
              help="A number or a name, the same as its kiosk's and its reader's. This till remembers it."
              required
              // An address would take "." or ".." for a folder.
              pattern=".*[^\s.].*"
              maxLength={MAX_LANE_CHARACTERS}
              defaultValue={LANE}
              onFocus={(event) => event.target.select()}
            />
            <button type="submit" className="button primary">
              Use this lane
            </button>
          </form>
        </Dialog>
      )}
    </>
  );
}
