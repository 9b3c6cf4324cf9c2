// The libraries that dsc loads only when a command first needs them. Loading libzip, with the
// OpenSSL that it brings, takes longer than checking an ordinary project.
#ifndef DSC_OS_POSIX_ON_DEMAND_H
#define DSC_OS_POSIX_ON_DEMAND_H

#include <event2/buffer.h>
#include <event2/event.h>
#include <event2/http.h>
#include <zip.h>

// clang-format off
#define LIBZIP_FUNCTIONS(X) \
    X(zip_open_from_source) X(zip_close) X(zip_discard) X(zip_stat) X(zip_fopen) X(zip_fread) \
    X(zip_fclose) X(zip_file_add) X(zip_file_set_dostime) X(zip_file_set_external_attributes) \
    X(zip_set_file_compression) X(zip_source_buffer) X(zip_source_buffer_create) \
    X(zip_source_keep) X(zip_source_free) X(zip_source_stat) X(zip_source_open) \
    X(zip_source_read) X(zip_source_close)

#define LIBEVENT_FUNCTIONS(X) \
    X(event_set_log_callback) X(event_base_new) X(event_base_free) X(event_base_dispatch) \
    X(event_base_loopbreak) X(evbuffer_pullup) X(evbuffer_get_length) X(evhttp_uri_parse) \
    X(evhttp_uri_free) X(evhttp_uri_get_scheme) X(evhttp_uri_get_userinfo) X(evhttp_uri_get_host) \
    X(evhttp_uri_get_port) X(evhttp_connection_base_new) X(evhttp_connection_free) \
    X(evhttp_connection_set_timeout) X(evhttp_connection_set_max_body_size) X(evhttp_request_new) \
    X(evhttp_request_free) X(evhttp_make_request) X(evhttp_request_get_response_code) \
    X(evhttp_request_get_input_buffer) X(evhttp_request_get_input_headers) \
    X(evhttp_request_get_output_headers) X(evhttp_add_header) X(evhttp_find_header)
// clang-format on

#define X(name) __typeof__(name) *(name);
typedef struct {
    LIBZIP_FUNCTIONS(X)
} Libzip;

typedef struct {
    LIBEVENT_FUNCTIONS(X)
} Libevent;
#undef X

// Any thread may call these. If the library cannot be loaded, the installation is broken: they name
// the library and end the process with status 127, as the system's loader does for any other.
const Libzip *libzip(void);
const Libevent *libevent(void);

#endif
