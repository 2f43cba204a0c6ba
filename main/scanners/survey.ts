export interface ReaderFinding {
  /** The reader's make and model. */
  readonly name: string;
  /** Null if it could be opened. */
  readonly remedy: string | null;
}

/** The readers that are plugged in, or null if this machine's USB devices cannot be listed. */
export async function surveyReaders(): Promise<ReaderFinding[] | null> {
  return null;
}
