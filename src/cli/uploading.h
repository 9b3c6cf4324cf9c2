// An upload to one board, as the user sees it.
#ifndef DSC_CLI_UPLOADING_H
#define DSC_CLI_UPLOADING_H

#include "cli/cli.h"
#include "dsc/uploader/uploader.h"

extern const Flag upload_flags[];

typedef struct {
    const char *port;
    UploadResult result;
    Hello hello; // As the board is afterwards.
    Error error; // Its status is STATUS_OK after a success.
} UploadOutcome;

// Uploads as upload_flags say. `folder` takes the backup of lost settings, unless --backup is
// given. Those are listed on stderr.
UploadOutcome upload_as_asked(const Invocation *call, Connection *connection, const Bundle *bundle,
                              const char *folder, bool shows_progress);

// These write one line, and one JSON object.
void outcome_write_text(const UploadOutcome *outcome, Buffer *out);
void outcome_write_json(const UploadOutcome *outcome, Buffer *out);

#endif
