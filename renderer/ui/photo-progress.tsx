import type { ReactElement } from "react";

interface Photos {
  readonly photosAccepted: number;
  readonly photosNeeded: number;
}

export function PhotoProgress({ session }: { session: Photos }): ReactElement {
  const { photosAccepted, photosNeeded } = session;
  const current = Math.min(photosAccepted + 1, photosNeeded);
  const numbers = Array.from({ length: photosNeeded }, (_, index) => index + 1);
  const mark = (photo: number): string | undefined => {
    if (photo <= photosAccepted) return "taken";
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
