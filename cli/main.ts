#!/usr/bin/env node
import * as modules from 'node:module';
import { Command, InvalidArgumentError, Option } from 'commander';
import { startThreadsFor } from '../local/runner/spare-threads.ts';
import packageFile from '../package.json' with { type: 'json' };
import { INTERNAL_FAILURE, toFailure } from '../shared/errors.ts';
import { note } from './terminal/output.ts';

// From Node 22, later runs and further threads then skip compiling the code.
(modules as { enableCompileCache?(): unknown }).enableCompileCache?.();

function wholeNumber(least: number, most: number) {
  return (text: string) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

const port = wholeNumber(0, 65_535);
const version = wholeNumber(1, 999_999_999);
const program = new Command('blobfit').description(packageFile.description).version(packageFile.version);

/** A command that works on the app's storage account. */
const remoteCommand = (name: string) =>
  program
    .command(name)
    .option(
      '--account <name>',
      'a storage account, reached with your Azure sign-in (default: the connection string in AzureWebJobsStorage, or else Azurite)',
    );

// Each command's code is loaded only when it runs.
program
  .command('dev')
  .description('run Azurite and the app on this machine')
  .option('--port <port>', "the app's port", port, 7071)
  .option('--dir <folder>', 'where Azurite keeps its state', '.blobfit')
  .option('--no-examples', 'upload no examples')
  .option('--blob-port <port>', "Azurite's blob port", port, 10_000)
  .option('--queue-port <port>', "Azurite's queue port", port, 10_001)
  .option('--table-port <port>', "Azurite's table port", port, 10_002)
  .option('--attach', 'start no Azurite: be one more instance on the storage in AzureWebJobsStorage')
  .option('--verbose', "print the app's log")
  .action(async (options) => (await import('./commands/dev.ts')).dev(options));

program
  .command('train')
  .description('train a model on local files')
  .argument('<pipeline>', 'a pipeline file')
  .requiredOption('--data <path>', 'a file, a folder or a glob')
  .option('--test <path>', 'test files, in place of a split')
  .requiredOption('--out <folder>', 'where to write model.json and report.html')
  .option('--json', 'print the summary as JSON')
  .action(async (pipeline, options) => {
    startThreadsFor(options.data);
    await (await import('./commands/train.ts')).train(pipeline, options);
  });

program
  .command('predict')
  .description('score a CSV, Parquet or JSON file')
  .argument('<model>', "a model's folder")
  .argument('<file>', 'the rows to score')
  .option('--json', 'print what the endpoint would answer')
  .option('--explain', "with --json: add each row's largest contributions")
  .option('--interval <level>', 'add a prediction interval, such as 0.9')
  .option('--out <file>', 'write the rows with their predictions to this file')
  .action(async (model, file, options) =>
    (await import('./commands/predict.ts')).predict(model, file, options),
  );

program
  .command('preview')
  .description("show the first rows with every stage's output")
  .argument('<pipeline>', 'a pipeline file')
  .requiredOption('--data <path>', 'a file, a folder or a glob')
  .option('--rows <count>', 'how many rows to show', wholeNumber(1, 1000), 5)
  .option('--json', 'print the rows as JSON')
  .action(async (pipeline, options) => (await import('./commands/preview.ts')).preview(pipeline, options));

program
  .command('init')
  .description('print a pipeline for a file, to edit')
  .argument('<file>', 'a file, a folder or a glob')
  .requiredOption('--label <column>', 'the column to predict')
  .option('--task <task>', 'as task in a pipeline, such as regression (default: told from the label)')
  .option('--positive <class>', 'the class of interest (default: the last)')
  .option('--source <keys>', 'how to read it, as in a pipeline: "dateOrder: dmy, encoding: windows-1250"')
  .action(async (file, options) => (await import('./commands/init.ts')).init(file, options));

program
  .command('import')
  .description("turn a saved Spark model into a model's folder")
  .argument('<folder...>', 'what Spark or MLflow saved; several run in the order given')
  .requiredOption('--out <folder>', 'where to write model.json')
  .option('--name <name>', "the model's name (default: the last folder's)")
  .option('--types <list>', 'types of input columns, such as age=int,zip=string')
  .action(async (folders, options) => (await import('./commands/import.ts')).importModel(folders, options));

program
  .command('export')
  .description('write a model for Spark or for ONNX Runtime')
  .argument('<model>', "a model's folder")
  .addOption(
    new Option('--format <format>', 'what to write').choices(['spark', 'onnx']).makeOptionMandatory(),
  )
  .requiredOption('--out <path>', 'a folder for Spark, a file for ONNX')
  .action(async (model, options) => (await import('./commands/export.ts')).exportModel(model, options));

remoteCommand('push')
  .description('upload a pipeline and its data and follow the run, or publish a model')
  .argument('<pipeline>', "a pipeline file, or a model's folder")
  .argument('[data...]', 'files and folders')
  .option('--test <path...>', "files for the pipeline's test.path")
  .option('--replace', 'delete the files that these take the place of')
  .option('--name <name>', "the model's name (default: the file's)")
  .option('--json', 'print the outcome as JSON')
  .action(async (pipeline, data, options) =>
    (await import('./commands/push.ts')).push(pipeline, data, options),
  );

remoteCommand('versions')
  .description("list a model's versions")
  .argument('<name>', "the model's name")
  .action(async (name, options) => (await import('./commands/versions.ts')).versions(name, options));

remoteCommand('promote')
  .description('make a version live')
  .argument('<name>', "the model's name")
  .argument('<version>', 'its number', version)
  .action(async (name, number, options) =>
    (await import('./commands/versions.ts')).promote(name, number, options),
  );

remoteCommand('rollback')
  .description('go back to the version that was live before')
  .argument('<name>', "the model's name")
  .action(async (name, options) => (await import('./commands/versions.ts')).rollback(name, options));

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await program.parseAsync();
} catch (error) {
  const { code, message } = toFailure(error);
  const flags =
    code === 'port-in-use' ? ' The flags are --port, --blob-port, --queue-port and --table-port.' : '';
  note(`error: ${message}${flags}`);
  if (code === INTERNAL_FAILURE && process.env.BLOBFIT_DEBUG) console.error(error);
  process.exitCode = 1;
}
