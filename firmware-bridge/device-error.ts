/** Whether trying again, with the same settings and wiring, can succeed. */
const RETRYABLE = {
  /** The settings name no known profile or address, or contradict another device's. */
  bad_settings: false,
  /** The hub has been closed. */
  closed: false,
  /** The host or the serial port could not be opened. */
  unreachable: true,
  /** Another master uses the RS-485 bus. */
  bus_busy: true,
  /** The link was lost during a request. */
  disconnected: true,
  /** The link is open, but the device is silent. */
  timeout: true,
  /** Bytes came, but they cannot be trusted. */
  bad_reply: true,
  /** The device does not have the registers asked for. */
  refused: false,
  /** The device reports that it is busy or has failed. */
  device_failure: true,
  /** The device answers, but offers nothing that the profile reads. */
  unsupported: false,
  /** The tracer finds nothing on its leads. */
  leads_not_connected: false,
  /** The tracer swept, but no current flowed. */
  no_curve: true,
} as const;

export type DeviceErrorCode = keyof typeof RETRYABLE;

/** Why a device gave no values. The message names the cause and what to check. */
export class DeviceError extends Error {
  override readonly name = 'DeviceError';
  readonly code: DeviceErrorCode;
  readonly retryable: boolean;

  constructor(code: DeviceErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.retryable = RETRYABLE[code];
  }
}

export function badSettings(message: string): DeviceError {
  return new DeviceError('bad_settings', message);
}

export function hasCode(error: unknown, ...codes: DeviceErrorCode[]): error is DeviceError {
  return error instanceof DeviceError && codes.includes(error.code);
}
