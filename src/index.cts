// The entry for `require`. It hands out the ES module itself, so there is one `EsmshiftError` class.
import type * as Api from './index.js' with { 'resolution-mode': 'import' };

const esmshift: typeof Api = require('./index.js');

declare namespace esmshift {
  export type Converted = Api.Converted;
  export type ConvertOptions = Api.ConvertOptions;
  export type Counts = Api.Counts;
  export type Diagnostic = Api.Diagnostic;
  export type EsmshiftError = Api.EsmshiftError;
  export type FileReport = Api.FileReport;
  export type MigrateOptions = Api.MigrateOptions;
  export type Progress = Api.Progress;
  export type Report = Api.Report;
  export type RootCause = Api.RootCause;
  export type Rung = Api.Rung;
  export type Severity = Api.Severity;
  export type Target = Api.Target;
  export type UndoOptions = Api.UndoOptions;
  export type UndoResult = Api.UndoResult;
}

export = esmshift;
