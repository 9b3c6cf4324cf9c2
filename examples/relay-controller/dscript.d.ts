// What the web compiler adds to each page.
declare function startAJAX(): void;
declare function getValue(name: string): string;
declare function newAJAXCommand(url: string): void;

interface Window {
    /** Only dsc's firmware has this. */
    dscriptSession?: { install(password: string): void; hasPassword(): boolean };
}
