// No file from the maker's software was found. The layout is that of github.com/ranjumamachan/postprocessing, and of
// the PROVA 210 rig at github.com/katherine-betz/seris-prova, which adds a channel and an end row.
import { isAmps } from '../check-sweep.ts';
import { type Block, type BlockLayout, blocksOf, hasPointTable } from './blocks.ts';
import { rowKey, type TracerFormat, valueBeside, type WrittenSweep } from './tracer-format.ts';

const LAYOUT: BlockLayout = { starts: ['sampleno', 'samplenumber'], end: 'endofsample', voltage: 'v', current: 'i' };

/** The tester writes 0xFFFFFFFF counts of 0.1 mA where it found no Isc: this many amps, or more in another unit. */
const NO_ISC = 429_000;
/** The most that a PROVA 210 reads, in A. */
const TESTER_RANGE = 12;

/** Good enough to recognise a value, before the decimal mark is settled. */
const roughly = (text = ''): number => Number(text.replace(',', '.'));

/** Without an Isc, a sweep is still whole if its points come down to short circuit. */
function hasFailedSweep({ labels, table }: Block): boolean {
  if (!(roughly(valueBeside(labels, 'ishort')?.text) >= NO_ISC)) return false;
  const voltages = table.points.map(({ voltage }) => roughly(voltage)).filter((voltage) => voltage > 0);
  return !voltages.some((voltage) => voltage < voltages[0] / 2);
}

/**
 * Early versions of the rig label milliamps as amps. The tester counts in 0.1 mA, so such currents have one decimal,
 * where true amps have four.
 */
function mislabelling({ labels, table }: Block): WrittenSweep['mislabelled'] {
  if (!valueBeside(labels, 'samplenumber') || !isAmps(table.currentUnit)) return undefined;
  const currents = table.points.map(({ current }) => roughly(current)).filter((value) => value > 0);
  const isInTenths = (value: number): boolean => Math.abs(10 * value - Math.round(10 * value)) < 1e-6;
  if (currents.length === 0 || !currents.every(isInTenths)) return undefined;
  return currents.some((current) => current > TESTER_RANGE) ? 'surely' : 'perhaps';
}

export const PROVA: TracerFormat = {
  writesDayFirst: true,
  recognises: (sheet) => sheet.head.some((row) => rowKey(row) === 'vopen') && hasPointTable(sheet, LAYOUT),
  async *sweeps(sheet) {
    let count = 0;
    for await (const block of blocksOf(sheet, LAYOUT)) {
      const { labels, table } = block;
      count += 1;
      yield {
        ...table,
        id: valueBeside(labels, ...LAYOUT.starts)?.text || String(count),
        names: [],
        time: valueBeside(labels, 'datetime'),
        failure: hasFailedSweep(block)
          ? 'the tester found no Isc, and stopped far short of short circuit. Sweep again'
          : undefined,
        mislabelled: mislabelling(block),
      };
    }
  },
};
