import type { ReactElement, ReactNode } from "react";
import { Icon } from "../ui/icon.tsx";

interface PhotoActionsProps {
  /** A photo that did not get through. */
  unsent: File | undefined;
  send(photo: File): void;
  openCamera(): void;
  children?: ReactNode;
}

export function PhotoActions({
  unsent,
  send,
  openCamera,
  children,
}: PhotoActionsProps): ReactElement {
  return (
    <div className="actions">
      {unsent && (
        <button type="button" className="button primary" onClick={() => send(unsent)}>
          Send again
        </button>
      )}
      <button type="button" className={unsent ? "button" : "button primary"} onClick={openCamera}>
        <Icon name="camera" />
        Open camera
      </button>
      {children}
    </div>
  );
}
