import { z } from 'zod';
import { ALARM_NAMES, type AlarmKind, INVERTER_STATES } from '../device.ts';
import { MOST_REGISTERS_PER_READ } from '../modbus/unit.ts';
import { NUMBER_TYPES, type NumberType } from '../modbus/values.ts';
import { MODBUS_DEFAULTS } from '../profile.ts';

const LAST_ADDRESS = 0xffff;
const MOST_INPUTS = 255;

/** JSON has no hexadecimal numbers, and manuals are full of them. */
const hexadecimal = z
  .string()
  .regex(/^0x[0-9a-f]{1,8}$/i, 'must be a whole number, or a text such as "0x1F"')
  .transform(Number);
const code = z.union([z.int(), hexadecimal], 'must be a whole number, or a text such as "0x1F"');
const codes = z.array(code).min(1);
/** As on the wire: from 0. */
const address = code.pipe(z.number().min(0).max(LAST_ADDRESS));
const note = z.string().optional();

const register = z.strictObject({
  address,
  type: z.enum(Object.keys(NUMBER_TYPES) as NumberType[]).default('uint16'),
  /** The value is the register × 10^exponent, in V, A, W, W/m², °C or m/s. */
  exponent: z.int().min(-10).max(10).default(0),
  /** Contents that mean "no value", besides the extremes of the type. */
  missing: z.array(code).default([]),
  note,
});

/** The register of a run's first input. Each next input's lies `step` further on. */
const repeated = register.extend({ step: z.int().min(0).max(1000) });

const condition = register.extend({
  bit: z.int().min(0).max(31).optional(),
  oneOf: codes.optional(),
  noneOf: codes.optional(),
  above: z.number().optional(),
});
const TESTS = ['bit', 'oneOf', 'noneOf', 'above'] as const;
const hasOneTest = (value: Condition): boolean => TESTS.filter((test) => value[test] !== undefined).length === 1;
const ONE_TEST = `needs exactly one of ${TESTS.join(', ')}`;

const inputRun = z
  .strictObject({ count: z.int().min(1).max(MOST_INPUTS), voltage: repeated.optional(), current: repeated })
  .refine(
    ({ count, voltage, current }) =>
      [voltage ?? current, current].every((first) => first.address + (count - 1) * first.step < LAST_ADDRESS),
    `runs past address ${LAST_ADDRESS}`,
  )
  .refine(({ count, current }) => count === 1 || current.step > 0, 'needs a current whose step is 1 or more');

const state = z.enum(INVERTER_STATES);

/** A Modbus device that needs no code of its own: its factory settings, and where its values lie. */
export const registerMapSchema = z
  .strictObject({
    name: z.string().regex(/^[a-z0-9]+(-[a-z0-9]+)*$/, 'must be lower-case letters and digits, joined by hyphens'),
    maker: z.string().min(1),
    model: z.string().min(1),
    /** What the addresses rest on: the maker's document, a public program for the device, or less. */
    evidence: z.enum(['specification', 'program', 'unconfirmed']).default('unconfirmed'),
    source: z.string().optional(),
    note,
    baud: z.int().min(300).default(MODBUS_DEFAULTS.baud),
    parity: z.enum(['none', 'even', 'odd']).default(MODBUS_DEFAULTS.parity),
    unit: z.int().min(0).max(255).default(MODBUS_DEFAULTS.unit),
    timeoutSeconds: z.number().min(0.05).max(120).default(MODBUS_DEFAULTS.timeoutSeconds),
    connectPauseSeconds: z.number().min(0).max(120).default(MODBUS_DEFAULTS.connectPauseSeconds),
    requestGapSeconds: z.number().min(0).max(10).default(MODBUS_DEFAULTS.requestGapSeconds),
    mostRegistersPerRead: z.int().min(2).max(MOST_REGISTERS_PER_READ).default(MOST_REGISTERS_PER_READ),
    table: z.enum(['holding', 'input']),
    wordOrder: z.enum(['high-first', 'low-first']).default('high-first'),
    /** It may have a battery, so its AC power need not follow its strings'. */
    hybrid: z.boolean().default(false),
    /** The profile that reads the rest of the same unit. */
    companionOf: z.string().optional(),
    modelName: z.strictObject({ address, count: z.int().min(1).max(32), startsWith: z.string().min(1) }).optional(),
    inputCount: register.optional(),
    inputs: z.array(inputRun).max(MOST_INPUTS).default([]),
    values: z
      .partialRecord(z.enum(['acPower', 'irradiance', 'moduleTemp', 'ambientTemp', 'windSpeed', 'probeTemp']), register)
      .default({}),
    state: register
      .extend({ mask: code.optional(), codes: z.partialRecord(state, codes), otherwise: state.optional() })
      .optional(),
    throttledWhen: condition.refine(hasOneTest, ONE_TEST).optional(),
    alarms: z
      .array(condition.extend({ kind: z.enum(Object.keys(ALARM_NAMES) as AlarmKind[]) }).refine(hasOneTest, ONE_TEST))
      .default([]),
    /** Signs that the values would be misread. */
    refuseWhen: z.array(condition.extend({ because: z.string().min(1) }).refine(hasOneTest, ONE_TEST)).default([]),
    /** Runs of registers by their first address, and what they must read as. For the test of shipped profiles. */
    example: z.strictObject({ registers: z.record(z.string(), z.array(code)), report: z.json() }).optional(),
  })
  .refine((map) => map.inputs.length > 0 || Object.keys(map.values).length > 0, 'needs "inputs" or "values"');

export type RegisterMap = z.infer<typeof registerMapSchema>;
export type MappedRegister = z.infer<typeof register>;
export type Condition = z.infer<typeof condition>;
