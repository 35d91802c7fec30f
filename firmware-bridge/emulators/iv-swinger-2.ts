import type { IvPoint } from '../samples.ts';
import {
  ADC_COUNTS,
  BANDGAP_ADC_COUNTS,
  type Calibration,
  EEPROM,
  ENTRY_COUNT_ADDRESS,
  LINES,
  MESSAGES,
  NOMINAL_SUPPLY_VOLTS,
  scaleOf,
} from '../tracers/iv-swinger-2-protocol.ts';
import { type Emulator, listenOnLoopback } from './loopback-server.ts';

export interface IvSwinger2Options {
  port?: number;
  /** What its EEPROM holds besides default parts. Without this, the EEPROM was never written. */
  calibration?: Partial<Calibration>;
  supplyVolts?: number;
  /** Each connection restarts the board, as opening its USB port does. A device server leaves it running. */
  restartsOnConnect?: boolean;
}

const READY_INTERVAL_MS = 1000;
const MOST_POINTS = 275;
const EEPROM_MARKER = 123_456.789;
const EEPROM_ENTRIES = 13;
const BANDGAP = { volts: 1.1, iterations: 1000 };
/** In counts: what the current channel reads at open circuit, and the least Voc and Isc that the sketch accepts. */
const NOISE_FLOOR = 3;
const LEAST = { voltage: 10, current: 100 };

function eepromLines(parts: Calibration): string[] {
  const stored = new Map(
    Object.entries(EEPROM).map(([key, { address }]) => [address, parts[key as keyof Calibration]]),
  );
  stored.set(0, EEPROM_MARKER).set(ENTRY_COUNT_ADDRESS, EEPROM_ENTRIES);
  return Array.from({ length: EEPROM_ENTRIES + 2 }, (_, index) => 4 * index).map(
    (address) => `EEPROM addr: ${address}  value: ${(stored.get(address) ?? 0).toFixed(4)}`,
  );
}

function sweepLines(curve: IvPoint[], parts: Calibration, supplyVolts: number): string[] {
  const { perCount, offset } = scaleOf(parts, supplyVolts);
  const counts = (quantity: keyof IvPoint, point?: IvPoint): number => {
    const exact = ((point?.[quantity] ?? 0) - offset[quantity]) / perCount[quantity];
    return Math.min(Math.max(Math.round(exact), 0), ADC_COUNTS - 1);
  };
  const [isc, voc] = [counts('current', curve[0]), counts('voltage', curve.at(-1))];
  const isConnected = voc >= LEAST.voltage;
  const stride = Math.ceil(curve.length / MOST_POINTS);
  const points = isConnected ? curve.filter((_, index) => index % stride === 0) : [{ voltage: 0, current: 0 }];
  const bandgapVolts = parts.bandgapMicrovolts / 1e6 || BANDGAP.volts;
  const bandgapTotal = Math.round((BANDGAP.iterations * BANDGAP_ADC_COUNTS * bandgapVolts) / supplyVolts);
  return [
    `Bandgap total ADC: ${bandgapTotal} iterations: ${BANDGAP.iterations}`,
    ...(isConnected && isc <= LEAST.current ? [LINES.noStableIsc] : []),
    `CH1 ADC noise floor (min):${NOISE_FLOOR}`,
    `CH1 ADC noise floor (max):${NOISE_FLOOR + 2}`,
    `Isc CH0:0 CH1:${isc}`,
    ...points.map((point, index) => `${index} CH0:${counts('voltage', point)} CH1:${counts('current', point)}`),
    `Voc CH0:${isConnected ? voc : 0} CH1:${NOISE_FLOOR}`,
    `Number of recorded points: ${points.length}`,
    LINES.complete,
  ];
}

/** An IV Swinger 2 on a socket. `read` gives a dense curve from Isc to Voc, or null for loose leads. */
export function startIvSwinger2(read: () => IvPoint[] | null, options: IvSwinger2Options = {}): Promise<Emulator> {
  const { port, calibration, supplyVolts = NOMINAL_SUPPLY_VOLTS, restartsOnConnect = true } = options;
  const standard = Object.fromEntries(Object.entries(EEPROM).map(([key, entry]) => [key, entry.standard]));
  const parts = { ...standard, ...calibration } as Calibration;
  let wantsReady = true;

  // Like the sketch, it acts on a keyword anywhere in the line.
  const replyTo = (message: string): string[] => {
    if (wantsReady && message.includes(MESSAGES.ready)) {
      wantsReady = false;
      return ['DS18B20 temperature sensor is NOT supported', LINES.waiting];
    }
    if (!wantsReady && message.includes(MESSAGES.go)) {
      return [...sweepLines(read() ?? [], parts, supplyVolts), LINES.waiting];
    }
    if (message === MESSAGES.dumpEeprom) return [...(calibration ? eepromLines(parts) : []), LINES.configDone];
    return message.includes('Config') ? ['ERROR: Unknown config type', LINES.configRefused] : [];
  };

  return listenOnLoopback((socket) => {
    const say = (lines: string[]): void => {
      socket.write([...lines, ...(wantsReady ? [LINES.ready] : [])].map((line) => `${line}\r\n`).join(''));
    };
    wantsReady ||= restartsOnConnect;
    say(restartsOnConnect ? [`${LINES.banner}1.4.6`] : []);
    const timer = setInterval(() => say([]), READY_INTERVAL_MS);
    socket.on('close', () => clearInterval(timer));
    let unfinished = '';
    socket.on('data', (chunk: Buffer) => {
      const messages = (unfinished + chunk.toString('latin1')).split('\n');
      unfinished = messages.pop() ?? '';
      for (const message of messages) say([LINES.echo + message, ...replyTo(message)]);
    });
  }, port);
}
