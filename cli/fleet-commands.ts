import { type Command, Option } from 'commander';
import { configOption, dataOption, kindOption, portOption, wholeNumber, withTlsOptions } from './options.ts';

const load = (): Promise<typeof import('./commands/central.ts')> => import('./commands/central.ts');
const databaseOption = (): Option =>
  new Option('--database <url>', 'a postgres:// URL, in place of SQLite in the data folder').env(
    'STRINGWATCH_DATABASE',
  );
const jobOption = (): Option =>
  new Option('--job-seconds <number>', 'the time after which a retraining job is given to another worker')
    .argParser(wholeNumber(1, 86_000))
    .default(3600);

function addCentral(central: Command): void {
  const withStorage = (name: string): Command =>
    central
      .command(name)
      .addOption(dataOption().makeOptionMandatory(name === 'serve'))
      .addOption(databaseOption());
  withTlsOptions(withStorage('serve'))
    .description("take agents' uploads, serve the fleet page, and roll out models")
    .addOption(portOption('0 takes a free one').default(8443))
    .option('--host <address>', 'the address to listen on (default: all with a certificate, else loopback)')
    .addOption(jobOption())
    .action(async (options) => (await load()).serve(options));
  central
    .command('worker')
    .description('take retraining jobs from PostgreSQL')
    .addOption(databaseOption().makeOptionMandatory())
    .addOption(jobOption())
    .action(async (options) => (await load()).work(options));
  withStorage('invite')
    .description('print a one-time code for an agent to enrol with')
    .requiredOption('--name <name>', "the agent's name")
    .option('--site <name>', 'agents of one site share their models (default: its own name)')
    .action(async (options) => (await load()).invite(options));
  withStorage('revoke')
    .description("end an agent's credential, and keep its data")
    .requiredOption('--agent <name>', "the agent's name")
    .action(async (options) => (await load()).revoke(options));
  withStorage('export')
    .description("print an agent's samples as CSV")
    .requiredOption('--agent <name>', "the agent's name")
    .addOption(kindOption())
    .action(async (options) => (await load()).exportSamples(options));
}

/** The central site, and the agent's side of it. */
export function addFleetCommands(program: Command): void {
  addCentral(program.command('central').description('run and manage a central site'));
  program
    .command('enrol')
    .description('join a central site')
    .argument('<url>', 'its https:// address')
    .argument('<code>', 'from "central invite"')
    .addOption(dataOption())
    .action(async (url, code, options) => (await import('./commands/sync.ts')).enrol(url, code, options));
  program
    .command('sync')
    .description('send to the central site what it lacks, and take its newest models')
    .addOption(configOption())
    .addOption(dataOption())
    .action(async (options) => (await import('./commands/sync.ts')).sync(options));
}
