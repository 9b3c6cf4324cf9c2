// The types of harness.mjs, since the tests' own files have none.
import type { ChildProcess } from 'node:child_process';

type Context = { after(step: () => unknown): void };
type Files = Record<string, string | Buffer>;
type Sink = (bytes: Buffer) => void;
type Running = { child: ChildProcess & { pid: number }; done: Promise<{ stdout: string }> };
type Board = { port: string; upload(project: string): Promise<{ sent: number; changed: string[] }> };

export const DSC: string;
export const ROOT: string;
export function launch(program: string, args: string[]): Running;
export function writeFiles(folder: string, files: Files): string;
export function project(context: Context, source: string, files?: Files): string;
export function boardOn(port: string): Board;
export function startBoard(context: Context, options: { project: string }): Promise<Board & { url: string; process: Running }>;
export function tappedPort(context: Context, port: string, makeFilter: (pass: Sink) => Sink): Promise<{ port: string }>;
export function startLanguageServer(): {
  child: ChildProcess;
  request(method: string, params?: object): Promise<unknown>;
  open(file: string, text: string): void;
  change(file: string, text: string): void;
  diagnosticsOf(file: string): Promise<unknown[]>;
  stop(): Promise<number>;
};
