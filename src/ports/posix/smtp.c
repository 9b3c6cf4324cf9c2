#include "ports/posix/letter.h"
#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>

enum { TIMEOUT_SECONDS = 30, SMTPS_PORT = 465, URL_SIZE = HOST_NAME_LIMIT + 32 };

_Static_assert(sizeof((Letter *)0)->failure >= CURL_ERROR_SIZE, "libcurl writes its message there");

void smtp_prepare(void) {
    require(curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK);
}

static size_t read_text(char *room, size_t size, size_t count, void *context) {
    Letter *const letter = context;
    const size_t taken = MIN(size * count, letter->unsent.size);
    if (taken)
        memcpy(room, letter->unsent.data, taken);
    letter->unsent = bytes_after(letter->unsent, taken);
    return taken;
}

// The address has already been checked, so libcurl must neither look the name up nor use a proxy.
// It keeps the name for checking the certificate.
static bool set_connection(CURL *curl, const Letter *letter, struct curl_slist **redirection) {
    const char *const authorities = getenv("SSL_CERT_FILE");
    char address[ADDRESS_TEXT_SIZE];
    char url[URL_SIZE];
    char target[URL_SIZE];
    return snprintf(url, sizeof url, "%s://%s:%u/dsc.invalid",
                    letter->server.port == SMTPS_PORT ? "smtps" : "smtp", letter->server.host,
                    letter->server.port) > 0 &&
           snprintf(target, sizeof target, "::%s:%u",
                    address_text(letter->endpoint.address, address), letter->endpoint.port) > 0 &&
           (*redirection = curl_slist_append(NULL, target)) &&
           !curl_easy_setopt(curl, CURLOPT_URL, url) &&
           !curl_easy_setopt(curl, CURLOPT_CONNECT_TO, *redirection) &&
           !curl_easy_setopt(curl, CURLOPT_PROXY, "") &&
           !curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L) &&
           !curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)TIMEOUT_SECONDS) &&
           !curl_easy_setopt(curl, CURLOPT_USE_SSL, (long)CURLUSESSL_TRY) &&
           (!authorities || !curl_easy_setopt(curl, CURLOPT_CAINFO, authorities));
}

static bool set_message(CURL *curl, Letter *letter, struct curl_slist *recipients) {
    const bool logs_in = *letter->username;
    return recipients && !curl_easy_setopt(curl, CURLOPT_MAIL_FROM, letter->from) &&
           !curl_easy_setopt(curl, CURLOPT_MAIL_RCPT, recipients) &&
           !curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L) &&
           !curl_easy_setopt(curl, CURLOPT_READFUNCTION, read_text) &&
           !curl_easy_setopt(curl, CURLOPT_READDATA, letter) &&
           !curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, letter->failure) &&
           (!logs_in || (!curl_easy_setopt(curl, CURLOPT_USERNAME, letter->username) &&
                         !curl_easy_setopt(curl, CURLOPT_PASSWORD, letter->password)));
}

static MailResult result_of(CURL *curl, CURLcode code) {
    long reply = 0;
    if (code == CURLE_OK)
        return MAIL_SENT;
    if (code == CURLE_LOGIN_DENIED || code == CURLE_AUTH_ERROR)
        return MAIL_BAD_LOGIN;
    return curl && curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &reply) == CURLE_OK &&
                   reply >= 400
               ? MAIL_REFUSED
               : MAIL_NO_CONNECTION;
}

void smtp_send(Letter *letter) {
    CURL *const curl = curl_easy_init();
    struct curl_slist *const recipients = curl_slist_append(NULL, letter->to);
    struct curl_slist *redirection = NULL;
    const bool is_ready =
        curl && set_connection(curl, letter, &redirection) && set_message(curl, letter, recipients);
    const CURLcode code = is_ready ? curl_easy_perform(curl) : CURLE_OUT_OF_MEMORY;
    letter->result = result_of(curl, code);
    if (!*letter->failure)
        snprintf(letter->failure, sizeof letter->failure, "%s", curl_easy_strerror(code));
    curl_easy_cleanup(curl);
    curl_slist_free_all(recipients);
    curl_slist_free_all(redirection);
}
