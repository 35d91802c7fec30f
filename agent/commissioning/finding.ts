/** What `check` has to say about one device or string. docs/commissioning.md lists the codes. */
export interface Finding {
  /** A `problem` must be put right. A `note` says what could not be judged, or may be as intended. */
  level: 'problem' | 'note';
  code: string;
  /** The cause and the cure. */
  message: string;
  /** The site file's values that would fit what was measured. */
  fits?: { series?: number; parallel?: number };
}

export const problem = (code: string, message: string): Finding => ({ level: 'problem', code, message });
export const note = (code: string, message: string): Finding => ({ level: 'note', code, message });
