import { basename } from 'node:path/posix';

const DATA_EXTENSION = /\.(csv|tsv|parquet|jsonl|xlsx|gz|zip|zst)$/;
const NOT_DATA = [
  /^mltable$/,
  /^(read_?me([-_. ][a-z]+)?|licen[cs]e([-_.](mit|apache|bsd|cc[-\w]*))?|copying|citation)(\.(txt|rtf|cff))?$/,
  /^(notice|changelog|authors)$/,
  /^(dataset[-_](metadata|infos?)|datapackage|croissant|schema|metadata|manifest)\.json$/,
  /\.(md|markdown|rst|pdf|docx?|pptx?|html?|ya?ml|toml|ini|names|py|ipynb|r|rmd|scala|sql|sh|png|jpe?g|gif|svg)$/,
];

/** Documents, code and descriptions that are shipped beside data. */
export function isPlainlyNotData(path: string): boolean {
  const name = basename(path).toLowerCase();
  return !DATA_EXTENSION.test(name) && NOT_DATA.some((pattern) => pattern.test(name));
}
