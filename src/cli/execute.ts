import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../base/errors.ts';
import type { CommandDefinition, Flag } from './command.ts';
import { catchInterruptions, interruption } from './interruption.ts';
import { checkOutputs, deliver, formatOf, type OutputOptions, outputFlags } from './outputs.ts';
import { Status } from './progress.ts';
import { applyFlags, flagName, getField, inputFiles, readScenarioFile } from './scenario-file.ts';

type Given = readonly (readonly [Flag, unknown])[];

export function addCommand(program: Command, definition: CommandDefinition): void {
  const { name, summary, description = summary, examples } = definition;
  const command = program.command(name).summary(summary).description(description);
  if (definition.scenario) command.argument('[scenario.json]', 'a scenario file or a stored result; flags override it');
  for (const [usage, meaning] of definition.arguments ?? []) command.argument(usage, meaning);
  const options = [...definition.flags, ...outputFlags(definition)].map((flag) => [flag, toOption(flag)] as const);
  for (const [, option] of options) command.addOption(option);
  if (examples) command.addHelpText('after', `\nExamples:\n${examples.map((line) => `  ${line}`).join('\n')}`);
  command.action(async () => {
    const values = command.opts();
    const given = options
      .filter(([, option]) => command.getOptionValueSource(option.attributeName()) === 'cli')
      // --x and --no-x share one value.
      .filter(([, option]) => option.negate === (values[option.attributeName()] === false))
      .map(([flag, option]) => [flag, flag.value ?? values[option.attributeName()]] as const);
    for (const [flag, option] of options) if (flag.field) delete values[option.attributeName()];
    await execute(definition, command.args, given, values);
  });
}

function toOption(flag: Flag): Option {
  const option = new Option(flag.flags, flag.description);
  if (flag.group) option.helpGroup(flag.group);
  if (option.isBoolean() || option.negate) return option;
  if (flag.choices) option.choices(flag.choices);
  return option.argParser((text, previous) => {
    try {
      if (previous !== undefined && !flag.repeatable) throw new Error('The flag is given twice. Keep one.');
      if (text.startsWith('--')) throw new Error('The flag needs a value before the next flag.');
      if (!flag.choices) return flag.parse ? flag.parse(text, previous) : text;
      if (!flag.choices.includes(text.toLowerCase())) throw new Error(`Choose from ${flag.choices.join(', ')}.`);
      return text.toLowerCase();
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message);
    }
  });
}

async function execute(
  definition: CommandDefinition,
  words: readonly string[],
  given: Given,
  values: Record<string, unknown>,
): Promise<void> {
  const path = definition.scenario ? words[0] : undefined;
  const { scenario, stored } = path ? await readScenarioFile(path) : { scenario: {}, stored: undefined };
  const { json, out, chart, ...rest } = values as OutputOptions;
  const output = definition.outputs ? { json, out, chart } : {};
  const status = new Status();
  const inFlagTerms = (text: string) => nameFlags(text, definition.flags, given, scenario);
  const note = (text: string) => status.note(inFlagTerms(text));
  try {
    applyFlags(scenario, given);
    const flagFiles = given.flatMap(([flag, value]) => (flag.isInputFile ? [String(value)] : []));
    await checkOutputs(definition, output, [
      ...inputFiles(scenario),
      ...flagFiles,
      ...(path ? words.slice(1) : []),
      ...(path && !stored ? [path] : []),
    ]);
    const report = await definition.run({
      scenario,
      stored,
      path,
      withFlags(other) {
        applyFlags(other, given);
        return other;
      },
      overridden: given.flatMap(([flag]) => flag.field ?? []),
      options: definition.outputs ? rest : values,
      args: words.slice(path ? 1 : 0),
      formats: (output.out ?? []).map(formatOf),
      signal: interruption,
      note,
      progress(fraction, label) {
        catchInterruptions();
        status.progress(fraction, label);
      },
    });
    status.clear();
    catchInterruptions();
    if (report) await deliver(report, output, note);
  } catch (error) {
    throw error instanceof InputError ? new InputError(inFlagTerms(error.message), error.field) : error;
  } finally {
    status.clear();
  }
}

/** Replaces each `field` in backticks with its flag, unless the field's value came from the scenario file. */
function nameFlags(text: string, flags: readonly Flag[], given: Given, scenario: Record<string, unknown>): string {
  return text.replace(/`([\w.]+)`/g, (quoted, field: string) => {
    const fills = (flag: Flag) =>
      flag.field ? flag.field === field : new Option(flag.flags).attributeName() === field;
    const gathers = (flag: Flag) => flag.repeatable && field.startsWith(`${flag.field}.`);
    const keyOf = (flag: Flag) => field.slice(`${flag.field}.`.length);
    const typed = given.find(
      ([flag, value]) => fills(flag) || (gathers(flag) && Object.hasOwn(value as object, keyOf(flag))),
    )?.[0];
    const flag = typed ?? flags.find(fills) ?? flags.find(gathers);
    if (!flag) return quoted;
    const name = fills(flag) ? flagName(flag) : `${flagName(flag)} ${keyOf(flag)}`;
    return typed || getField(scenario, field) === undefined ? name : `${quoted} (${name})`;
  });
}
