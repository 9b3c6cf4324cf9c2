// Reading and writing a board's variables through its website, signing in if it asks.
#ifndef DSC_CLI_WEB_CLIENT_H
#define DSC_CLI_WEB_CLIENT_H

#include "cli/cli.h"

extern const Flag url_flags[];

typedef struct {
    const char *name;
    Bytes text;
    bool is_text, is_list;
} WebValue;

typedef VECTOR(WebValue) WebValues;

// Both use --url, and the password from --password-file or DSC_PASSWORD.
bool web_read_values(Invocation *call, WebValues *values);
bool web_write_values(Invocation *call, const Strings *assignments);

#endif
