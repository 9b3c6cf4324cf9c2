// What a dScript page calls: startAJAX, getValue and newAJAXCommand. It also signs the browser in.
(() => {
    "use strict";

    const POLL_MS = 100;
    const RETRY_MS = 500;
    const PATIENCE_MS = 5000;
    const PASSWORD = "dscript.password";
    const LOGGED_OUT = "dscript.loggedOut";
    const root = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src);
    const page = /** @type {Record<string, unknown>} */ (/** @type {unknown} */ (window));

    /** @param {number} ms */
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

    // Browsers withhold crypto.subtle from plain HTTP, so SHA-256 is worked out here. Its
    // constants are the fractions of the roots of the first primes.
    /** @type {number[]} */
    const primes = [];
    for (let n = 2; primes.length < 64; n++) if (primes.every((p) => n % p)) primes.push(n);
    /** @param {number} x */
    const fraction = (x) => ((x % 1) * 2 ** 32) | 0;
    /** @param {number} x @param {number} n */
    const rotate = (x, n) => (x >>> n) | (x << (32 - n));

    /** @param {number[]} state @param {DataView} view @param {number} offset */
    function compress(state, view, offset) {
        /** @type {number[]} */
        const w = [];
        let [a, b, c, d, e, f, g, h] = state;
        for (let i = 0; i < 64; i++) {
            const [x, y] = [w[i - 15], w[i - 2]];
            w[i] = i < 16 ? view.getInt32(offset + 4 * i)
                : (w[i - 16] + w[i - 7] + (rotate(x, 7) ^ rotate(x, 18) ^ (x >>> 3)) + (rotate(y, 17) ^ rotate(y, 19) ^ (y >>> 10))) | 0;
            const first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) + fraction(Math.cbrt(primes[i])) + w[i];
            const second = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
            [a, b, c, d, e, f, g, h] = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
        }
        return [a, b, c, d, e, f, g, h].map((word, i) => (word + state[i]) | 0);
    }

    /** @param {number[]} bytes @returns {number[]} */
    function sha256(bytes) {
        const padded = new Uint8Array(Math.ceil((bytes.length + 9) / 64) * 64);
        const view = new DataView(padded.buffer);
        padded.set([...bytes, 0x80]);
        view.setUint32(padded.length - 4, bytes.length * 8);
        let state = primes.slice(0, 8).map((p) => fraction(Math.sqrt(p)));
        for (let offset = 0; offset < padded.length; offset += 64) state = compress(state, view, offset);
        return state.flatMap((word) => [24, 16, 8, 0].map((shift) => (word >>> shift) & 255));
    }

    /** @param {string} password @param {string} message */
    function hmac(password, message) {
        const [secret, text] = [password, message].map((s) => [...new TextEncoder().encode(s)]);
        const key = secret.length > 64 ? sha256(secret) : secret;
        /** @param {number} mask */
        const pad = (mask) => Array.from({ length: 64 }, (_, i) => (key[i] || 0) ^ mask);
        const digest = sha256([...pad(0x5c), ...sha256([...pad(0x36), ...text])]);
        return digest.map((byte) => byte.toString(16).padStart(2, "0")).join("");
    }

    /** @param {string | URL} url */
    async function get(url) {
        const abort = new AbortController();
        const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
        try {
            const response = await fetch(url, { cache: "no-store", signal: abort.signal });
            return { status: response.status, text: await response.text() };
        } finally {
            clearTimeout(timer);
        }
    }

    /** The password that the board last refused, which is not offered again. @type {string | null} */
    let refused = null;
    /** @type {Promise<boolean> | null} */
    let signingIn = null;

    async function answerChallenge() {
        const password = localStorage.getItem(PASSWORD);
        if (!password || password === refused || localStorage.getItem(LOGGED_OUT)) return false;
        for (;;) {
            const challenge = (await get(new URL("_challenge.cgi", root))).text;
            const reply = await get(new URL(`_signin.cgi?challenge=${challenge}&answer=${hmac(password, challenge)}`, root));
            if (reply.text.includes("wrong")) refused = password;
            if (reply.status !== 429) return reply.status === 200;
            await pause(2 * RETRY_MS);
        }
    }

    function signIn() {
        signingIn = signingIn || answerChallenge().finally(() => (signingIn = null));
        return signingIn;
    }

    /** @param {string} url */
    async function request(url) {
        const reply = await get(url);
        return reply.status === 401 && (await signIn()) ? get(url) : reply;
    }

    /** @type {Document | null} */
    let values = null;
    /** @type {string[]} */
    const commands = [];
    let polling = false;

    async function poll() {
        const url = location.pathname.replace(/\.[^./]*$/, "") + ".xml";
        for (;;) {
            const reply = await request(url).catch(() => null);
            if (reply && reply.status === 200) {
                values = new DOMParser().parseFromString(reply.text, "text/xml");
                // A fault in the page's own code is reported by the browser, and stops nothing here.
                setTimeout(() => typeof page.ajaxUpdate === "function" && page.ajaxUpdate());
            }
            await pause(reply && reply.status === 200 ? POLL_MS : RETRY_MS);
        }
    }

    // A command waits for a board that is away. One that the board answers and refuses is over.
    async function sendCommands() {
        while (commands.length) {
            const reply = await request(commands[0]).catch(() => null);
            if (reply && reply.status !== 503) commands.shift();
            else await pause(RETRY_MS);
        }
    }

    page.startAJAX = () => {
        if (!polling) poll();
        polling = true;
    };

    page.getValue = (/** @type {string} */ name) => {
        const element = values && values.documentElement.getElementsByTagName(name)[0];
        return element ? element.textContent : "";
    };

    // Pages send text unescaped, and a browser would cut it at "#" and trim its spaces.
    page.newAJAXCommand = (/** @type {string} */ url) => {
        if (commands.push(url.replace(/[#\s]/g, encodeURIComponent)) === 1) sendCommands();
    };

    page.dscriptSession = {
        signIn,
        hasPassword: () => Boolean(localStorage.getItem(PASSWORD)),
        resume: () => localStorage.removeItem(LOGGED_OUT),
        install: (/** @type {string} */ password) => localStorage.setItem(PASSWORD, password),
    };

    // The password stays, or logging out would lock its owner out. It is just not used unasked.
    if (/\/_loggedout\.htm$/i.test(location.pathname)) localStorage.setItem(LOGGED_OUT, "yes");
})();
