// What carries a board's bytes: Node.js's libraries, or function calls in a page. carrier.h says more
// of each call. One that gives a result fails by throwing an Error, whose message is shown as it is.

export type EventKind =
  | 'stop' | 'newcomer' | 'connected' | 'bytes' | 'sent' | 'ended' | 'readFailed' | 'writeFailed'
  | 'request' | 'replied' | 'dismissed' | 'name' | 'mail' | 'datagram';

export interface BoardEvent {
  kind: EventKind;
  handle: number;
  number?: number;
  /** Dotted. */
  address?: string;
  /** Each gets a zero byte after it. They come before `bytes`. */
  texts?: (string | Uint8Array)[];
  bytes?: Uint8Array;
}

export interface HttpRules {
  connections: number;
  headSize: number;
  bodySize: number;
  idleSeconds: number;
  stalledSeconds: number;
  /** Whole replies. */
  tooSlow: string;
  tooMany: string;
}

export interface Question {
  host: string;
  /** Each is ADDRESS:PORT. With none, the computer looks the name up as it would any other. */
  servers: string[];
  timeoutSeconds: number;
  attempts: number;
}

export interface Envelope {
  address: string;
  port: number;
  /** The name that the certificate must have. */
  host: string;
  startsWithTls: boolean;
  /** After the server has offered STARTTLS and then refused it. */
  mayGoOnWithoutTls: boolean;
  timeoutSeconds: number;
  from: string;
  to: string;
  username: string;
  password: string;
}

export interface LineFormat {
  baudRate: number;
  dataBits: 5 | 6 | 7 | 8;
  parity: 'none' | 'even' | 'odd' | 'mark' | 'space';
  stopBits: 1 | 2;
  rtscts: boolean;
}

export interface Carrier {
  /** Gives the first event about `handle`, or a stop. Handle 0 takes any. */
  nextEvent(handle: number, timeoutMs: number): BoardEvent | undefined;
  open(): void;
  closeAll(): void;
  lock(folder: string): boolean;
  openFlash(file: number, path: string, memory: Uint8Array): number;
  writeFlash(file: number, offset: number, bytes: Uint8Array): void;
  syncFlash(file: number): void;

  ownAddress(): string;
  ownMask(address: string): string;
  listen(handle: number, address: string, port: number): number;
  accept(handle: number, keepaliveSeconds: number): void;
  connect(handle: number, host: string, port: number, keepaliveSeconds: number): void;
  want(handle: number): void;
  /** It may come before `connect`. */
  write(handle: number, bytes: Uint8Array): void;
  end(handle: number): void;
  close(handle: number): void;

  openUdp(handle: number, address: string, port: number): void;
  sendUdp(handle: number, address: string, port: number, bytes: Uint8Array): void;
  udpTaken(handle: number, count: number): void;

  openLine(handle: number, path: string): void;
  setLineFormat(handle: number, format: LineFormat): void;
  setLineBreak(handle: number, active: boolean): void;

  serveHttp(handle: number, rules: HttpRules): void;
  /** `headers` is each name and value, with a character for each byte. */
  respond(handle: number, status: number, headers: string[], body: Uint8Array): void;
  lookUp(handle: number, question: Question): void;
  sendMail(handle: number, envelope: Envelope, text: Uint8Array): void;
}
