import { type DeviceReport, emptyReport, type Meter } from '../device.ts';
import { DeviceError } from '../device-error.ts';
import type { ModbusUnit } from '../modbus/unit.ts';
import { discoverModels, type ModelChain } from './discovery.ts';
import { readInverter, readMpptInputs } from './inverter.ts';
import { readTexts } from './model-reader.ts';
import { COMMON, INVERTERS, MPPT } from './models.ts';

interface Identity {
  chain: ModelChain;
  maker: string | null;
  model: string | null;
}

/** A chain without an end marker may be that of a device still starting, so it is walked again after this many polls. */
const POLLS_PER_OPEN_CHAIN = 30;

const hasMppt = (chain: ModelChain): boolean => chain.models.some(({ id }) => id === MPPT.id);

export class SunspecMeter implements Meter {
  readonly #unit: ModbusUnit;
  #identity: Identity | undefined;
  /** The connection over which the identity was read, while it can be trusted. */
  #connection: object | undefined;
  #pollsSinceDiscovery = 0;

  constructor(unit: ModbusUnit) {
    this.#unit = unit;
  }

  async poll(): Promise<DeviceReport> {
    try {
      const { chain, maker, model } = await this.#identify();
      return { ...emptyReport(), maker, model, ...(await this.#readValues(chain)) };
    } catch (error) {
      // A device on RS-485 can restart with other models, or be replaced, while the link stays open.
      this.#connection = undefined;
      throw error;
    }
  }

  async #identify(): Promise<Identity> {
    const known = this.#identity;
    const connection = await this.#unit.connection();
    const isFresh = known?.chain.complete || ++this.#pollsSinceDiscovery < POLLS_PER_OPEN_CHAIN;
    if (known && isFresh && connection === this.#connection) return known;

    const chain = await discoverModels(this.#unit, known?.chain.base);
    const common = chain.models.find(({ id }) => id === COMMON.id);
    const [maker, model] = common
      ? await readTexts(this.#unit, common, [COMMON.points.Mn, COMMON.points.Md])
      : [null, null];
    if (known && known.maker === maker && known.model === model && hasMppt(known.chain) && !hasMppt(chain)) {
      // Carrying on would report the sum of all inputs as input 1.
      throw new DeviceError(
        'device_failure',
        `${this.#unit.name} has lost SunSpec model ${MPPT.id}, which gave its inputs. If it lasts, check the device's firmware and settings, then restart Stringwatch.`,
      );
    }
    this.#identity = { chain, maker, model };
    this.#connection = connection;
    this.#pollsSinceDiscovery = 0;
    return this.#identity;
  }

  async #readValues({ models }: ModelChain): Promise<Partial<DeviceReport>> {
    const inverterModel = models.find(({ id }) => id in INVERTERS);
    const mpptModels = models.filter(({ id }) => id === MPPT.id);
    if (!inverterModel && mpptModels.length === 0) {
      const offered = models.map(({ id }) => id).join(', ') || 'none';
      const wanted = [...Object.keys(INVERTERS), MPPT.id].join(', ');
      throw new DeviceError(
        'unsupported',
        `${this.#unit.name} offers these SunSpec models: ${offered}. Stringwatch needs one of ${wanted}. Check the unit and the device's SunSpec settings.`,
      );
    }
    const inverter = inverterModel && (await readInverter(this.#unit, inverterModel));
    const inputs = inverter && mpptModels.length === 0 ? [inverter.dcTotal] : [];
    for (const model of mpptModels) inputs.push(...(await readMpptInputs(this.#unit, model)));
    return {
      state: inverter?.state ?? null,
      acPower: inverter?.acPower ?? null,
      inputs: inputs.map((values, index) => ({ input: index + 1, ...values })),
    };
  }
}
