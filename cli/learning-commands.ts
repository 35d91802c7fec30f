import { type Command, Option } from 'commander';
import { dataOption, wholeNumber, withReadOptions } from './options.ts';

const seedOption = (): Option =>
  new Option('--seed <number>', 'the same seed gives the same result')
    .argParser(wholeNumber(0, 2 ** 31 - 1))
    .default(1);

function withSource(command: Command): Command {
  return withReadOptions(command)
    .argument('[file...]', 'files of readings or curves, with a label column')
    .addOption(dataOption().makeOptionMandatory(false));
}

/** The commands of the trainer. */
export function addLearningCommands(program: Command): void {
  withSource(program.command('suggest'))
    .description('suggest a label for each unlabelled reading, from the labelled ones')
    .option('--json', 'print a line of JSON for each suggestion')
    .addOption(seedOption())
    .action(async (files, options) => (await import('./commands/suggest.ts')).suggest(files, options));
}
