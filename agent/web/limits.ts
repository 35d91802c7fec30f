/** In bytes. */
export const LARGEST_UPLOAD = 100e6;
export const TOO_LARGE = `The file is over ${LARGEST_UPLOAD / 1e6} MB. Split it, or put it in the watched folder.`;
