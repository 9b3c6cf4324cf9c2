// What a dScript page calls: startAJAX, getValue and newAJAXCommand. It also signs the browser in,
// and says when the board is away or has refused a command.
(() => {
    "use strict";

    const POLL_MS = 100;
    const RETRY_MS = 500;
    const PATIENCE_MS = 5000;
    const STALE_MS = 3000;
    const COMMAND_PATIENCE_MS = 30000;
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

    /** @typedef {{status: number, text: string, retryAfter: number}} Reply */

    /** Whether the latest request got no answer. */
    let isAway = false;

    /**
     * Gives null if no answer comes.
     * @param {string | URL} url @param {RequestInit} [options] @returns {Promise<Reply | null>}
     */
    async function get(url, options = {}, patience = PATIENCE_MS) {
        const abort = new AbortController();
        const timer = setTimeout(() => abort.abort(), patience);
        try {
            const response = await fetch(url, { ...options, cache: "no-store", signal: abort.signal });
            const text = await response.text();
            // A proxy answers with these for a board that does not.
            isAway = response.status === 502 || response.status === 504;
            return isAway ? null : { status: response.status, text, retryAfter: Number(response.headers.get("Retry-After")) };
        } catch {
            isAway = true;
            return null;
        } finally {
            clearTimeout(timer);
        }
    }

    /**
     * A browser that blocks storage throws at the mention of it, and then remembers nothing.
     * @param {"localStorage" | "sessionStorage"} name @returns {Pick<Storage, "getItem" | "setItem" | "removeItem">}
     */
    function storage(name) {
        try {
            return window[name];
        } catch {
            return { getItem: () => null, setItem() {}, removeItem() {} };
        }
    }

    const [inBrowser, inTab] = [storage("localStorage"), storage("sessionStorage")];
    const storedPassword = () => inTab.getItem(PASSWORD) || inBrowser.getItem(PASSWORD);

    /** @param {string} password @param {boolean} outlastsTab */
    function storePassword(password, outlastsTab) {
        (outlastsTab ? inTab : inBrowser).removeItem(PASSWORD);
        (outlastsTab ? inBrowser : inTab).setItem(PASSWORD, password);
    }

    /** The password that the board last refused, which is not offered again. @type {string | null} */
    let refused = null;
    /** @type {Promise<boolean> | null} */
    let signingIn = null;

    /**
     * @param {string} password @param {string} [mark] For the board's log.
     * @returns {Promise<{outcome: "right" | "wrong" | "early" | "unanswered", seconds?: number}>}
     */
    async function answerChallenge(password, mark = "") {
        const challenge = await get(new URL("_challenge.cgi", root));
        const reply = challenge && (await get(new URL(`_signin.cgi?${mark}challenge=${challenge.text}&answer=${hmac(password, challenge.text)}`, root)));
        if (reply?.status === 200) return { outcome: "right" };
        if (reply?.status === 429) return { outcome: "early", seconds: reply.retryAfter };
        return { outcome: reply?.text.includes("wrong") ? "wrong" : "unanswered" };
    }

    async function offerStoredPassword() {
        for (;; await pause(2 * RETRY_MS)) {
            const password = storedPassword();
            if (!password || password === refused || inBrowser.getItem(LOGGED_OUT)) return false;
            const { outcome } = await answerChallenge(password, "stored=1&");
            if (outcome === "wrong") refused = password;
            if (outcome !== "early") return outcome === "right";
        }
    }

    function signIn() {
        signingIn = signingIn || offerStoredPassword().finally(() => (signingIn = null));
        return signingIn;
    }

    /** @param {string} password @param {boolean} remember */
    async function signInWith(password, remember) {
        const result = await answerChallenge(password);
        if (result.outcome === "right") {
            storePassword(password, remember);
            inBrowser.removeItem(LOGGED_OUT);
        }
        return result;
    }

    /** @type {typeof get} */
    async function request(url, options, patience) {
        const reply = await get(url, options, patience);
        return reply?.status === 401 && (await signIn()) ? get(url, options, patience) : reply;
    }

    const notices = document.createElement("div");
    const [staleNotice, commandNotice, waitingNotice] = [0, 1, 2].map(() => document.createElement("div"));
    notices.id = "dscript-notices";
    notices.setAttribute("role", "alert");
    notices.style.cssText = "position:fixed;left:0;right:0;bottom:0;z-index:2147483647;background:#b3261e;color:#fff;font:16px/1.4 sans-serif;text-align:center";
    for (const notice of [staleNotice, commandNotice, waitingNotice]) notice.style.padding = "12px";

    /** @param {HTMLElement} notice @param {(Node | string)[]} contents */
    function showNotice(notice, ...contents) {
        notice.replaceChildren(...contents);
        notices.append(notice);
        (document.body || document.documentElement).append(notices);
    }

    /**
     * Tells the page. Gives true unless the page has taken the telling of its user on itself.
     * @param {"unreachable" | "reachable" | "refused" | "unconfirmed" | "remark"} kind @param {string} message
     */
    function announce(kind, message, command = "") {
        return dispatchEvent(new CustomEvent("dscript", { cancelable: true, detail: { kind, message, command } }));
    }

    /** @param {string} message */
    function showCommandNotice(message) {
        const close = Object.assign(document.createElement("button"), { textContent: "Close", onclick: () => commandNotice.remove() });
        close.style.cssText = "all:revert";
        showNotice(commandNotice, `${message} `, close);
    }

    /** @param {"refused" | "unconfirmed" | "remark"} kind @param {string} message @param {string} command */
    function reportCommand(kind, message, command) {
        if (announce(kind, message, command)) showCommandNotice(message);
    }

    // A page may add a parameter of its own to every command, which is no matter for its user.
    /** @param {string} remark @param {string} command */
    function reportRemark(remark, command) {
        if (!remark.startsWith("Ignored")) reportCommand("remark", remark, command);
        else if (announce("remark", remark, command)) console.warn(remark);
    }

    /** @type {Record<number, string>} */
    const WHY_STALE = { 401: "This browser is no longer signed in", 403: "The board's USB cable is not plugged in" };
    let staleReason = "";

    /** @param {string} reason Empty once the values are fresh. */
    function setStale(reason) {
        if (reason === staleReason) return;
        staleReason = reason;
        document.documentElement.toggleAttribute("data-dscript-stale", Boolean(reason));
        staleNotice.remove();
        const message = `${reason}, so this page may be out of date.`;
        if (!reason) announce("reachable", "The board is answering again.");
        else if (announce("unreachable", message)) showNotice(staleNotice, message);
    }

    /** @type {Document | null} */
    let values = null;
    let polling = false;

    /** Asks until the values come. @param {string} url */
    async function fetchValues(url) {
        let status = 0;
        const alarm = setInterval(() => setStale(WHY_STALE[status] || "The board is not answering"), STALE_MS);
        for (;; await pause(RETRY_MS)) {
            const reply = await request(url);
            status = reply?.status ?? 0;
            if (reply?.status !== 200) continue;
            clearInterval(alarm);
            return new DOMParser().parseFromString(reply.text, "text/xml");
        }
    }

    async function poll() {
        const url = location.pathname.replace(/\.[^./]*$/, "") + ".xml";
        for (;; await pause(POLL_MS)) {
            values = await fetchValues(url);
            setStale("");
            // A fault in the page's own code is reported by the browser, and stops nothing here.
            setTimeout(() => typeof page.ajaxUpdate === "function" && page.ajaxUpdate());
        }
    }

    /** @type {string[]} */
    const commands = [];

    // The id lets the board know a request that the browser has repeated by itself. Another board
    // can be sent no such header, and its reply cannot be read.
    /** @param {string} url @returns {RequestInit} */
    function commandOptions(url) {
        if (Object.assign(document.createElement("a"), { href: url }).origin !== location.origin) return { mode: "no-cors" };
        return { headers: { "Dscript-Command": crypto.getRandomValues(new Uint32Array(4)).join("-") } };
    }

    /**
     * Sends a command again only when the board has said that it did not carry it out.
     * @param {string} url @returns {Promise<Reply | "unsent" | "unanswered">}
     */
    async function deliver(url) {
        const options = commandOptions(url);
        for (const deadline = Date.now() + COMMAND_PATIENCE_MS; ; await pause(RETRY_MS)) {
            if (isAway) await get(new URL("_dscript.js", root), { method: "HEAD" });
            if (Date.now() > deadline) return "unsent";
            if (isAway && staleNotice.isConnected) showNotice(waitingNotice, "A command is waiting, and will be sent if the board answers soon. Reload the page to cancel it.");
            if (isAway) continue;
            waitingNotice.remove();
            const reply = await request(url, options, COMMAND_PATIENCE_MS);
            if (reply?.status !== 503 && reply?.status !== 408) return reply ?? "unanswered";
        }
    }

    /** @param {Reply} reply @param {string} url */
    function reportReply({ status, text }, url) {
        const lines = text.trim().split("\n");
        if (status === 401) reportCommand("refused", `${WHY_STALE[401]}, so the command was refused. Reload the page.`, url);
        else if (status >= 400) reportCommand("refused", `The board refused the command. ${lines[lines.length - 1]}`, url);
        else if (lines[0] === "OK") lines.slice(1).forEach((remark) => reportRemark(remark, url));
    }

    // The commands behind one that was lost may depend on it, so they are given up too.
    /** @param {string[]} lost @param {boolean} firstWasSent */
    function reportLoss(lost, firstWasSent) {
        for (const url of lost.slice(Number(firstWasSent))) reportCommand("refused", "The board did not answer, so the command was not sent.", url);
        if (firstWasSent) reportCommand("unconfirmed", "The board did not answer, so the command may or may not have been carried out.", lost[0]);
    }

    async function sendNextCommand() {
        const result = await deliver(commands[0]);
        waitingNotice.remove();
        const over = commands.splice(0, typeof result === "string" ? commands.length : 1);
        if (commands.length) sendNextCommand();
        if (typeof result === "string") reportLoss(over, result === "unanswered");
        else reportReply(result, over[0]);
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
        if (commands.push(url.replace(/[#\s]/g, encodeURIComponent)) === 1) sendNextCommand();
    };

    page.dscriptSession = {
        signIn,
        signInWith,
        hasPassword: () => Boolean(storedPassword()),
        isOutdated: () => Boolean(refused) && refused === storedPassword(),
        forget: () => [inTab, inBrowser].forEach((place) => place.removeItem(PASSWORD)),
        resume: () => inBrowser.removeItem(LOGGED_OUT),
        install: (/** @type {string} */ password) => storePassword(password, !inTab.getItem(PASSWORD)),
    };

    // A remembered password stays, since its owner may never have seen it. It is just not used unasked.
    if (/\/_loggedout\.htm$/i.test(location.pathname)) {
        inTab.removeItem(PASSWORD);
        inBrowser.setItem(LOGGED_OUT, "yes");
    }
})();
