import { type Command, Option } from 'commander';
import { flagOf, keysOf, QUESTIONS } from '../agent/commissioning/questions.ts';

function addInit(program: Command): void {
  const init = program
    .command('init')
    .description('write a commented site file; on a terminal, it asks for what the flags leave out')
    .option('--out, --config <file>', 'the site file to write', 'site.yaml')
    .option('--force', 'replace that file if it exists')
    .option('--devices <file...>', 'the lines that scan printed')
    .option('--module <name>', "the module's name; picks it out of a CEC table")
    .addOption(new Option('--pan <file>', "take the module's values from a PVsyst PAN file").conflicts('cec'))
    .option('--cec <file>', "take the module's values from a CEC table, as SAM and pvlib ship it")
    .option('--encoding <name>', 'the code page of such a file if it is not Unicode, such as windows-1251');
  for (const key of keysOf(QUESTIONS)) init.option(`${flagOf(key)} <value>`, QUESTIONS[key].asks);
  init.action(async (options) => (await import('./commands/init.ts')).init(options));
}

/** The commands that take a site from a wired box to a running agent, and the technician's sweep. */
export function addCommissioningCommands(program: Command): void {
  addInit(program);

  program
    .command('sweep')
    .description('ask the running agent for one I-V sweep, which shorts the string')
    .requiredOption('--string <id>', 'the string to sweep')
    .option('--confirm', 'the string is disconnected from everything but its tracer (asked on a terminal)')
    .option('--measured-idle', 'its inverter is silent, and a clamp meter shows no current in the string')
    .option('--url <address>', "the agent's address", 'http://127.0.0.1:8080')
    .option('--data <folder>', "the agent's data folder, for its token (default: STRINGWATCH_TOKEN)")
    .option('--json', 'print the verdict as JSON')
    .action(async (options) => (await import('./commands/sweep.ts')).sweep(options));
}
