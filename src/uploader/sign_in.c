// Answers a website's sign-in challenge.
#include "dsc/uploader/sign_in.h"

#include "dsc/hal.h"
#include "dsc/os/os.h"

void add_sign_in_target(Buffer *target, Bytes password, const char *challenge) {
    uint8_t answer[SHA256_SIZE];
    if (!os_hmac_sha256(password, bytes_of(challenge), answer))
        arena_exhausted(target->arena);
    buffer_format(target, "/_signin.cgi?challenge=%s&answer=", challenge);
    for (size_t i = 0; i < sizeof answer; i++)
        buffer_format(target, "%02x", answer[i]);
}
