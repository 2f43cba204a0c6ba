export type ReaderEvent = never;
