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
    SESSION_IDLE_SECONDS = 60
};

// A session or a challenge. It is free once it has expired.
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

typedef struct {
    Machine *machine;
    WebImage web;
    Grant sessions[SESSION_LIMIT], challenges[CHALLENGE_LIMIT];
    Suspect suspects[SUSPECT_LIMIT];
    Digest password;   // That the sessions were opened under.
    bool is_read_only; // While an upload is carrying the settings over.
} Site;

// Headers that the client did not send are empty.
typedef struct {
    Bytes method, target;
    Bytes cookie, accept_encoding, if_none_match;
    uint32_t peer; // Stands for the client's address.
    bool usb_attached;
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

#endif
