// Looks names up with node:dns, and hands mail to nodemailer's SMTP connection.
import { once } from 'node:events';
import fs from 'node:fs';
import { codeOf } from '../../../../os/wasm/js/node/files.mjs';
import { loadModule } from '../../../../os/wasm/js/node/system.mjs';
import { MAIL, NAME } from '../events.mjs';
import { wordsOf } from './words.mjs';

/** @typedef {import('../carrier.js').Envelope} Envelope */

/** @param {import('../carrier.js').Question} question */
async function addressOf({ host, servers, timeoutSeconds, attempts }) {
  /** @type {typeof import('node:dns/promises')} */
  const dns = loadModule('node:dns/promises');
  if (!servers.length) return (await dns.lookup(host, 4)).address;
  const resolver = new dns.Resolver({ timeout: 1000 * timeoutSeconds, tries: attempts });
  resolver.setServers(servers);
  return (await resolver.resolve4(host))[0];
}

/** @param {import('node:net').Socket} socket @param {Envelope} envelope @param {Uint8Array} text @param {{ flags: number }} progress */
async function converse(socket, envelope, text, progress) {
  const { default: Connection } = await import('nodemailer/lib/smtp-connection/index.js');
  const authorities = process.env.SSL_CERT_FILE;
  const connection = new Connection({
    connection: socket,
    host: envelope.host,
    // A board has no name, so EHLO gives its address in brackets, as RFC 5321 4.1.4 asks.
    name: `[${socket.localAddress}]`,
    secure: envelope.startsWithTls,
    opportunisticTLS: envelope.mayGoOnWithoutTls,
    tls: authorities ? { ca: fs.readFileSync(authorities) } : {},
  });
  /** @type {Promise<never>} */
  const broken = new Promise((resolve, reject) => {
    connection.on('error', reject).on('end', () => reject(new Error('the server closed the connection')));
  });
  /** @param {(done: (failure?: Error | null) => void) => void} step */
  const take = (step) =>
    Promise.race([new Promise((resolve, reject) => step((failure) => (failure ? reject(failure) : resolve(null)))), broken]);
  await take((done) => connection.connect(done));
  progress.flags = MAIL.confided | (connection.secure ? MAIL.hadTls : 0);
  if (envelope.username && Reflect.get(connection, 'allowsAuth'))
    await take((done) => connection.login({ user: envelope.username, pass: envelope.password }, done));
  await take((done) => connection.send({ from: envelope.from, to: [envelope.to] }, Buffer.from(text), done));
  connection.quit();
}

function interfaces() {
  /** @type {typeof import('node:os')} */
  const os = loadModule('node:os');
  return Object.values(os.networkInterfaces()).flatMap((list) => list?.filter(({ family }) => family === 'IPv4') ?? []);
}

/** @param {import('./sockets.mjs').Handles} handles */
export const serviceCalls = ({ tell, closers }) => ({
  ownAddress() {
    const all = interfaces();
    return (all.find(({ internal }) => !internal) ?? all[0])?.address ?? '0.0.0.0';
  },
  /** @param {string} own */
  ownMask: (own) => interfaces().find(({ address }) => address === own)?.netmask ?? '0.0.0.0',

  /** @param {number} handle @param {import('../carrier.js').Question} question */
  lookUp(handle, question) {
    const isUnknown = (/** @type {unknown} */ failure) => ['ENOTFOUND', 'ENODATA'].includes(codeOf(failure));
    addressOf(question).then(
      (address) => tell({ kind: 'name', handle, number: NAME.found, address }),
      (failure) => tell({ kind: 'name', handle, number: isUnknown(failure) ? NAME.unknown : NAME.unanswered }),
    );
  },

  /** @param {number} handle @param {Envelope} envelope @param {Uint8Array} text */
  sendMail(handle, envelope, text) {
    /** @type {import('node:net').Socket} */
    const socket = loadModule('node:net').connect(envelope.port, envelope.address).on('error', () => {});
    const progress = { flags: 0 };
    /** @param {number} ending */
    function report(ending, reply = '', cause = '') {
      const oneLine = reply.replace(/\s*\n(\d{3}[ -])?/g, ' ');
      if (closers.delete(handle)) tell({ kind: 'mail', handle, number: ending | progress.flags, texts: [oneLine, cause] });
    }
    // This also ends the wait for the answer to QUIT.
    setTimeout(() => {
      report(MAIL.failed, '', `the server had not taken it after ${envelope.timeoutSeconds} s`);
      socket.destroy();
    }, 1000 * envelope.timeoutSeconds);
    closers.set(handle, () => socket.destroy());
    once(socket, 'connect')
      .then(() => converse(socket, envelope, text, progress))
      .then(
        () => report(MAIL.delivered),
        (failure) => {
          const ending = { EAUTH: MAIL.loginFailed, ETLS: MAIL.tlsFailed }[codeOf(failure)] ?? MAIL.failed;
          report(ending, failure.response || '', wordsOf(failure));
          socket.destroy();
        },
      );
  },
});
