/** The row's lane is the one that the reader now serves. */
export type ReaderEvent = { readonly type: "reader-assigned"; readonly readerId: string };
