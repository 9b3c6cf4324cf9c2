#include "dsc/host.h"

#include <errno.h>
#include <mbedtls/aes.h>
#include <mbedtls/md.h>
#include <sys/random.h>

bool host_aes(bool encrypt, const uint8_t *key, uint8_t *iv, uint8_t *data, size_t size) {
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    const bool done =
        (encrypt ? mbedtls_aes_setkey_enc : mbedtls_aes_setkey_dec)(&aes, key, 8 * AES_KEY_SIZE) ==
            0 &&
        mbedtls_aes_crypt_cbc(&aes, encrypt ? MBEDTLS_AES_ENCRYPT : MBEDTLS_AES_DECRYPT, size, iv,
                              data, data) == 0;
    mbedtls_aes_free(&aes);
    return done;
}

bool host_hmac_sha256(Bytes key, Bytes message, uint8_t *result) {
    return mbedtls_md_hmac(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), key.data, key.size,
                           message.data, message.size, result) == 0;
}

void add_sign_in_target(Buffer *target, Bytes password, const char *challenge) {
    uint8_t answer[SHA256_SIZE];
    if (!host_hmac_sha256(password, bytes_of(challenge), answer))
        arena_exhausted(target->arena);
    buffer_format(target, "/_signin.cgi?challenge=%s&answer=", challenge);
    for (size_t i = 0; i < sizeof answer; i++)
        buffer_format(target, "%02x", answer[i]);
}

bool host_random(uint8_t *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t got = getrandom(bytes + done, size - done, 0);
        if (got < 0 && errno != EINTR)
            return false;
        done += (size_t)MAX(got, 0);
    }
    return true;
}
