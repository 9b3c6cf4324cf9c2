// What the WebAssembly module needs of a computer. include/dsc/os/os.h says more of each call.
//
// Every call returns only when it is done. It fails by throwing an Error, whose `code` is a name
// such as ENOENT where one fits. Paths have `/` between their parts. A system leaves out what it
// lacks, and dsc then reports "Operation not supported".

export interface FileFacts {
  kind: 'absent' | 'plain' | 'folder' | 'other';
  isLink?: boolean;
  size?: number | bigint;
  /** Up to three numbers, of which one changes whenever the file does. */
  stamps?: (number | bigint)[];
}

export type Access = 'usual' | 'private' | 'kept';

export interface WebRequest {
  host: string;
  port: number;
  target: string;
  cookie?: string;
  timeoutSeconds: number;
  limit: number;
}

export interface WebReply {
  status: number;
  setCookie?: string;
  body: Uint8Array;
}

export interface System {
  processId?: number;
  /** dsc looks for its firmware beside this. */
  programPath?: string;
  environment?(name: string): string | undefined;
  monotonicMs(): number;
  utcMs(): number;
  sleep?(ms: number): void;

  /** Is given what to call, from inside any other call, just before the process is stopped. */
  onStop?(lastWords: () => void): void;
  putOffStop?(putsOff: boolean): void;
  catchCtrlC?(): void;
  takeCtrlC?(): boolean;

  // Streams 0 to 2 are the standard ones. A timeout of -1 is for ever.
  isTerminal?(handle: number): boolean;
  outputHasReader?(): boolean;
  /** Gives up to `size` bytes, none if the time passed, and null at the end. */
  read(handle: number, size: number, timeoutMs: number): Uint8Array | null;
  /** Gives how many bytes it took. */
  write(handle: number, bytes: Uint8Array, timeoutMs: number): number;
  close(handle: number): void;
  /** Gives the child's stream. That of its messages has the next number. */
  startChild?(words: string[]): number;

  fileInfo(path: string): FileFacts;
  /** It may stop soon after `limit` bytes. */
  readFile(path: string, limit: number): Uint8Array;
  /** Writes a file that is then renamed or removed. `model` is the one that it is to replace. */
  writeDraft(path: string, bytes: Uint8Array, access: Access, model: string): void;
  appendToDevice?(path: string, bytes: Uint8Array): void;
  rename(from: string, to: string): void;
  /** Gives a stream. */
  createFile(path: string): number;
  remove(path: string): void;
  isStandardOutput?(path: string): boolean;
  createFolder(path: string): void;
  listFolder(path: string): string[];
  realPath(path: string): string;

  /** Gives a stream. */
  openSerial?(path: string): number;
  serialUser?(path: string): string | undefined;
  serialGroup?(path: string): string | undefined;
  serialBoards?(): string[];
  serialDevices?(): string[];
  serialSiblings?(path: string): string[];

  webGet?(request: WebRequest): WebReply;
}
