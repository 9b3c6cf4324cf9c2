// A board's website: every rule about what is served, changed or refused. A port only moves HTTP.
#ifndef DSC_SITE_H
#define DSC_SITE_H

#include "dsc/machine.h"
#include "dsc/web_image.h"

enum {
    TOKEN_SIZE = 16,
    SESSION_LIMIT = 32,
    CHALLENGE_LIMIT = 32,
    SUSPECT_LIMIT = 16,
    SESSION_IDLE_SECONDS = 60,
    TRIGGER_WATCH_LIMIT = 16,
    COMMAND_ID_LIMIT = 32,
};

// The token of a session or a sign-in challenge. Its entry is free once it has expired.
typedef struct {
    uint8_t token[TOKEN_SIZE];
    uint64_t expires;
    uint32_t peer;
} Grant;

// An address that has failed to sign in.
typedef struct {
    uint32_t peer, failures;
    uint64_t waits_until;
} Suspect;

// A variable that triggers a thread, as the last command to write it left it.
typedef struct {
    WebVariable variable;
    uint64_t written_at;
    bool was_set;    // To something other than zero.
    bool is_cleared; // The program has been seen to clear it, so each write is its own command.
    bool is_kept;    // The program has been seen to leave it set, so it is a lasting state.
} TriggerWatch;

// Takes a line about a command, refusal or sign-in. It holds no password or control character.
typedef void SiteLog(void *context, uint32_t peer, bool is_failure, Bytes line);

typedef struct {
    Machine *machine;
    WebImage web;
    Grant sessions[SESSION_LIMIT], challenges[CHALLENGE_LIMIT];
    Suspect suspects[SUSPECT_LIMIT];
    Digest password;   // The digest of the password that the sessions were opened under.
    bool is_read_only; // While an upload is carrying the settings over.

    TriggerWatch watches[TRIGGER_WATCH_LIMIT];
    const Thread *woken; // The last thread that a command made ready.
    uint64_t woken_at;
    Digest command_ids[COMMAND_ID_LIMIT]; // A ring of the commands last carried out.
    uint32_t command_count;

    // For the port to set after site_open, if it keeps a log.
    SiteLog *log;
    void *log_context;
} Site;

// Headers that the client did not send are empty.
typedef struct {
    Bytes method, target;
    Bytes cookie, accept_encoding, if_none_match;
    uint32_t peer; // A number that identifies the client's address.
    bool usb_attached;
    // A port may leave these empty. It then serves no POST, and may run a resent command twice.
    Bytes body;
    Bytes command_id; // The header Dscript-Command.
} SiteRequest;

// Every header comes before any of the body. The port adds the length, and drops a HEAD's body.
typedef struct {
    void *context;
    void (*header)(void *context, const char *name, Bytes value);
    void (*body)(void *context, Bytes bytes);
} SiteResponse;

// Returns NULL, or what is wrong with the image.
const char *site_open(Site *site, Machine *machine, Bytes image);
// Returns the HTTP status.
int site_respond(Site *site, const SiteRequest *request, const SiteResponse *response);

// A port that can delay a request uses these two, so that a thread sees every write to the variable
// that triggers it. While site_must_wait is true, which is a few seconds at most, the port runs the
// machine and asks again. It keeps commands in the order of their arrival.
bool site_must_wait(const Site *site, const SiteRequest *request, uint32_t waited_ms);
bool site_is_command(const SiteRequest *request);

#endif
