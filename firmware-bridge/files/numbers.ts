import { BadRow, quoted } from './file-error.ts';
import type { DecimalMark } from './read-options.ts';
import { isNoValue } from './text-cell.ts';
import { findUnit, type Quantity, type Unit } from './units.ts';

/** Nearly every cell is like this, and needs none of the other checks. */
const UNSIGNED = /^\d{1,15}(\.\d+)?$/;
const WITH_POINT = /^[-+]?(\d+(\.\d*)?|\.\d+|[1-9]\d{0,2}(?<gap>[, '])\d{3}(\k<gap>\d{3})*(\.\d*)?)(e[-+]?\d+)?$/i;
const WITH_COMMA = /^[-+]?(\d+(,\d*)?|,\d+|[1-9]\d{0,2}(?<gap>[. '])\d{3}(\k<gap>\d{3})*(,\d*)?)(e[-+]?\d+)?$/i;
/** 1.234 and 1,234 may each be one and a bit, or over a thousand. */
export const TWO_WAYS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const SURELY_POINT = /^-?\d+\.(\d\d?|\d{4,})$/;
const MAX_LENGTH = 60;

/** Loggers write -999 or -9999 for "no value". */
export function isSentinel(value: number): boolean {
  return value <= -999 && /^-9+(\.9+)?$/.test(String(value));
}

/** Reads the cells of one column of numbers. */
export class NumberColumn {
  readonly #name: string;
  readonly #quantity: Quantity;
  readonly #unit: Unit;

  constructor(name: string, quantity: Quantity, unit: string) {
    this.#name = name;
    this.#quantity = quantity;
    this.#unit = findUnit(quantity, unit) ?? quantity.units[0];
  }

  /** The decimal mark that a cell proves, `either` if its value depends on the mark, and otherwise nothing. */
  markOf(cell: string): DecimalMark | 'either' | undefined {
    if (SURELY_POINT.test(cell)) return 'point';
    const { digits, unit } = this.#split(cell);
    if (TWO_WAYS.test(digits)) {
      if (this.#asThousands(digits, unit) !== undefined) return 'either';
      return digits.includes('.') ? 'point' : 'comma';
    }
    const point = WITH_POINT.test(digits);
    if (point === WITH_COMMA.test(digits)) return undefined;
    return point ? 'point' : 'comma';
  }

  /** The value in native units. */
  read(cell: string, mark: DecimalMark): number | null {
    if (mark === 'point' && UNSIGNED.test(cell)) return this.#unit.convert(Number(cell));
    const { digits, unit } = this.#split(cell);
    const value = this.#parse(digits, unit, mark);
    if (value === undefined || !Number.isFinite(unit.convert(value))) {
      if (isNoValue(cell.trim())) return null;
      throw new BadRow(`${this.#name} ${quoted(cell)} is not a number. Correct it, or leave the cell empty.`);
    }
    // -999 mA is a real current, and an exponent marks a number that is meant.
    const isMarker = isSentinel(value) && unit.convert(value) < -9 && !/e/i.test(digits);
    return isMarker ? null : unit.convert(value);
  }

  #parse(digits: string, unit: Unit, mark: DecimalMark): number | undefined {
    if (TWO_WAYS.test(digits)) {
      const isDecimal = digits.includes(mark === 'point' ? '.' : ',');
      return isDecimal ? Number(digits.replace(',', '.')) : this.#asThousands(digits, unit);
    }
    if (WITH_POINT.test(digits)) return Number(digits.replace(/[, ']/g, ''));
    return WITH_COMMA.test(digits) ? Number(digits.replace(/[. ']/g, '').replace(',', '.')) : undefined;
  }

  #asThousands(digits: string, unit: Unit): number | undefined {
    const value = Number(digits.replace(/[.,]/, ''));
    return Math.abs(unit.convert(value)) < this.#quantity.ceiling ? value : undefined;
  }

  /** Makes signs, spaces and digits plain, (4.0) and 4.0- included, and takes off a unit as in "120 mA". */
  #split(cell: string): { digits: string; unit: Unit } {
    if (cell === '' || UNSIGNED.test(cell)) return { digits: cell, unit: this.#unit };
    if (cell.trim().length > MAX_LENGTH) return { digits: '', unit: this.#unit };
    const text = cell
      .trim()
      .replace(/[\uff01-\uff5e\s]/g, (wide) => wide.normalize('NFKC'))
      .replace(/[−–]/, '-')
      .replace(/^\(([\d., ]+)\)$|^([\d., ]+)-$/, '-$1$2')
      .replaceAll('’', "'");
    const [, digits, suffix] = /^([-+\d., ']*\d) ?([a-z°µμ℃℉].*)$/i.exec(text) ?? [];
    const unit = suffix === undefined ? undefined : findUnit(this.#quantity, suffix);
    return unit ? { digits, unit } : { digits: text, unit: this.#unit };
  }
}
