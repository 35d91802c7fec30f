import { Argument, type Command, Option } from 'commander';
import { LOAD_EXPERIMENT } from '../trainer/experiments.ts';
import { METHOD_NAMES } from '../trainer/train/methods.ts';
import { configOption, dataOption, modelsOption, wholeNumber, withReadOptions } from './options.ts';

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
  withSource(program.command('train'))
    .description('train a model bundle from a few labels and many unlabelled samples')
    .requiredOption('--out <folder>', 'where to write the bundle and its report')
    .addOption(new Option('--method <method>', 'train by this method only (default: all)').choices(METHOD_NAMES))
    .option('--from-scratch', "learn from the site's samples alone")
    .addOption(modelsOption())
    .option(
      '--ignore-label <label>',
      'treat its samples as unlabelled; may be repeated',
      (label, all: string[]) => [...all, label],
      [],
    )
    .addOption(seedOption())
    .action(async (files, options) => (await import('./commands/train.ts')).train(files, options));

  withSource(program.command('retrain'))
    .description('train a candidate as the agent does each night, and write it only if it passes every check')
    .requiredOption('--out <folder>', 'where to write the bundle')
    .option('--models <folder>', 'the bundle to beat (default: the shipped one)')
    .option('--json', 'print the outcome as JSON')
    .addOption(seedOption())
    .action(async (files, options) => (await import('./commands/retrain.ts')).retrain(files, options));

  program
    .command('review')
    .description('print the groups of stored readings most worth labelling, as lines of JSON')
    .addOption(configOption())
    .addOption(dataOption())
    .action(async (options) => (await import('./commands/review.ts')).review(options));

  withSource(program.command('suggest'))
    .description('suggest a label for each unlabelled reading, from the labelled ones')
    .option('--json', 'print a line of JSON for each suggestion')
    .addOption(seedOption())
    .action(async (files, options) => (await import('./commands/suggest.ts')).suggest(files, options));

  program
    .command('reproduce')
    .description("rerun a paper's experiments on simulated data, and print our figures beside its own")
    .addArgument(new Argument('<method>').choices(Object.keys(LOAD_EXPERIMENT)))
    .option('--quick', 'fewer samples and seeds: seconds instead of minutes')
    .option('--out <folder>', 'where to draw the plots', 'plots')
    .addOption(seedOption())
    .action(async (method, options) => (await import('./commands/reproduce.ts')).reproduce(method, options));
}
