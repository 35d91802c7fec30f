import { type Command, InvalidArgumentError, Option } from 'commander';
import { wholeNumber } from './options.ts';

function seconds(low: number, high: number): (text: string) => number {
  return (text) => {
    if (/^\d*\.?\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`Give a number of seconds from ${low} to ${high}.`);
  };
}

function addressOffset(text: string): number {
  if (/^(0|[+-]?1)$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give -1, 0 or 1.');
}

/** The flags that make a `LinkSettings`. */
export function withLinkOptions(command: Command): Command {
  return command
    .option('--tcp <host:port>', 'its network address')
    .option('--serial <path>', 'its serial port')
    .option('--transparent', 'the address is a gateway that passes RTU frames on unchanged')
    .option('--unit <number>', "its Modbus unit (default: the profile's)", wholeNumber(0, 255))
    .option('--baud <number>', "the serial speed (default: the profile's)", wholeNumber(300, 1_000_000))
    .addOption(
      new Option('--parity <parity>', "the serial parity (default: the profile's)").choices(['none', 'even', 'odd']),
    )
    .option('--stop-bits <number>', 'the serial stop bits (default: 1)', wholeNumber(1, 2))
    .option('--timeout-seconds <seconds>', "the wait for each answer (default: the profile's)", seconds(0.05, 120))
    .option('--connect-pause-seconds <seconds>', "the wait after connecting (default: the profile's)", seconds(0, 120))
    .option('--listen-seconds <seconds>', 'how long to listen for another RS-485 master (default: 2)', seconds(0, 600));
}

/** The flags that make a `DeviceSettings`. */
export function withDeviceOptions(command: Command): Command {
  command.requiredOption('--profile <name>', 'the kind of device, such as sunspec, or the path of a .json profile');
  return withLinkOptions(command)
    .option('--address-offset <number>', "added to the profile's addresses: -1, 0 or 1", addressOffset)
    .addOption(new Option('--probe <place>', "where the sensor's external probe is").choices(['module', 'air']));
}
