export type DateOrder = 'dmy' | 'mdy';
export type DecimalMark = 'point' | 'comma';

export interface ReadOptions {
  /** The IANA zone of times that carry no offset. */
  timezone: string;
  /** The string ids in the site file. */
  strings: string[];
  /** `--string`: the string of samples that name none. */
  string?: string;
  /** `--date-order`: settles 01/02/2024. */
  dateOrder?: DateOrder;
  /** `--decimal`: settles 1,234. */
  decimal?: DecimalMark;
  /** `--encoding`: the code page of a file that is not Unicode, such as `windows-1251`. */
  encoding?: string;
  onSkip(problem: { line: number; message: string }): void;
}
