// The client's side of signing in to a website, as docs/security.md describes it.
#ifndef DSC_UPLOADER_SIGN_IN_H
#define DSC_UPLOADER_SIGN_IN_H

#include "dsc/base/buffer.h"

// Adds the path and query of the request that answers a sign-in challenge.
void add_sign_in_target(Buffer *target, Bytes password, const char *challenge);

#endif
