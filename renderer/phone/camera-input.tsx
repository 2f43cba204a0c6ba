import type { ChangeEvent, ReactElement, Ref } from "react";

interface CameraInputProps {
  ref: Ref<HTMLInputElement>;
  onPhoto(photo: File): void;
}

/** A click opens the phone's own camera app. Keep it mounted: the page may change meanwhile. */
export function CameraInput({ ref, onPhoto }: CameraInputProps): ReactElement {
  function onChosen({ target }: ChangeEvent<HTMLInputElement>): void {
    const photo = target.files?.[0];
    // iPhones give every photo the same name, which would not count as a change.
    target.value = "";
    if (photo) onPhoto(photo);
  }
  return (
    <input
      ref={ref}
      type="file"
      accept="image/*"
      capture="environment"
      hidden
      onChange={onChosen}
    />
  );
}
