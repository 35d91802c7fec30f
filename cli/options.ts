import { type Command, InvalidArgumentError, Option } from 'commander';

export function wholeNumber(low: number, high: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${high}.`);
  };
}

export const configOption = (): Option => new Option('--config <file>', 'the site file').makeOptionMandatory();
export const dataOption = (): Option => new Option('--data <folder>', 'the data folder').makeOptionMandatory();
export const modelsOption = (): Option => new Option('--models <folder>', 'a model bundle (default: the shipped one)');

export function portOption(note: string): Option {
  return new Option('--port <number>', `the page's port; ${note}`).argParser(wholeNumber(0, 65_535));
}

/** What every command that reads sample files takes. */
export function withReadOptions(command: Command): Command {
  return command
    .addOption(configOption())
    .option('--string <id>', 'the string of samples that name none')
    .addOption(new Option('--date-order <order>', 'settles dates such as 01/02/2026').choices(['dmy', 'mdy']))
    .addOption(new Option('--decimal <mark>', 'settles numbers such as 1,234').choices(['point', 'comma']))
    .option('--encoding <name>', 'the code page of a file that is not Unicode, such as windows-1251');
}

export function withFileOptions(command: Command): Command {
  return withReadOptions(command).argument('<file...>', 'files of readings or curves').addOption(modelsOption());
}

export function withRunOptions(command: Command): Command {
  return command
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(portOption('0 takes a free one').default(8080))
    .option('--host <address>', 'the address to serve the page on', '0.0.0.0')
    .addOption(modelsOption());
}
