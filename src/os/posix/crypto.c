// Cryptography with Mbed TLS, and random bytes from the kernel.
#include "dsc/hal.h"
#include "dsc/os/os.h"

#include <errno.h>
#include <mbedtls/aes.h>
#include <mbedtls/md.h>
#include <sys/random.h>

bool os_aes(bool encrypt, const uint8_t *key, uint8_t *iv, uint8_t *data, size_t size) {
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

bool os_hmac_sha256(Bytes key, Bytes message, uint8_t *result) {
    return mbedtls_md_hmac(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), key.data, key.size,
                           message.data, message.size, result) == 0;
}

bool os_random(uint8_t *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t got = getrandom(bytes + done, size - done, 0);
        if (got < 0 && errno != EINTR)
            return false;
        done += (size_t)MAX(got, 0);
    }
    return true;
}
