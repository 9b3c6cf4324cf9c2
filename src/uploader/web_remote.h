// What the routes through a website share: the one for current firmware and the one for older.
#ifndef DSC_UPLOADER_WEB_REMOTE_H
#define DSC_UPLOADER_WEB_REMOTE_H

#include "dsc/uploader/remote.h"
#include "uploader/web_session.h"

// What the website says of one variable.
typedef struct {
    VariableInfo variable;
    uint32_t number;
    bool is_readable, is_writable;
    Bytes bytes; // As they were when the route was opened.
} Exposed;

typedef struct {
    Remote remote;
    WebSession session;
    VECTOR(Exposed) exposed;
} WebRemote;

// web_remote.c
void web_remote_add(WebRemote *web, Exposed exposed);
const Exposed *web_remote_named(const WebRemote *web, const char *name);
bool web_remote_find(Remote *remote, const char *name, bool writes, VariableInfo *found,
                     Error *error);
void add_percent_encoded(Bytes text, Buffer *target);
// A change's value as a command gives it: decimal numbers, 0 or 1 for a port, or encoded text.
void add_command_value(const Change *change, Buffer *target);
// Fails with the words of the last reply, after `heading`.
bool fail_as_replied(const WebSession *session, const char *heading, Error *error);

// web_remote_old.c: for firmware that has no _variables.cgi.
bool open_old_web_remote(WebRemote *web, Error *error);

#endif
