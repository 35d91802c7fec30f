/** In bytes. */
export const LARGEST_UPLOAD = 100e6;
/** Holds the page's copy to the same number. */
export type LargestUpload = typeof LARGEST_UPLOAD;
export const TOO_LARGE = `The file is over ${LARGEST_UPLOAD / 1e6} MB. Split it, or put it in the watched folder.`;
