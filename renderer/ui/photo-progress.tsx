import type { ReactElement } from "react";

import { type PhotoCount, photosReceived } from "./photo-count.ts";

export function PhotoProgress({ session }: { session: PhotoCount }): ReactElement {
  const { photosNeeded } = session;
  const received = photosReceived(session);
  const current = Math.min(received + 1, photosNeeded);
  const numbers = Array.from({ length: photosNeeded }, (_, index) => index + 1);
  const mark = (photo: number): string | undefined => {
    if (photo <= received) return "taken";
    return photo === current ? "current" : undefined;
  };
  return (
    <div className="photo-progress">
      <p role="status">{`Photo ${current} of ${photosNeeded}`}</p>
      <div aria-hidden="true">
        {numbers.map((photo) => (
          <span key={photo} className={mark(photo)} />
        ))}
      </div>
    </div>
  );
}
