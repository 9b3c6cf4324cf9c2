// Gives a file's content type and syntax by its extension.
#include "webpack/packer.h"

static const FileType file_types[] = {
    {".htm", "text/html", SYNTAX_HTML},
    {".html", "text/html", SYNTAX_HTML},
    {".js", "text/javascript", SYNTAX_SCRIPT},
    {".mjs", "text/javascript", SYNTAX_SCRIPT},
    {".json", "application/json", SYNTAX_SCRIPT},
    {".webmanifest", "application/manifest+json", SYNTAX_SCRIPT},
    {".css", "text/css", SYNTAX_STYLE},
    {".xml", "text/xml", SYNTAX_XML},
    {".svg", "image/svg+xml", SYNTAX_XML},
    {".txt", "text/plain", SYNTAX_PLAIN},
    {".csv", "text/csv", SYNTAX_PLAIN},
    {".png", "image/png", SYNTAX_BINARY},
    {".jpg", "image/jpeg", SYNTAX_BINARY},
    {".jpeg", "image/jpeg", SYNTAX_BINARY},
    {".gif", "image/gif", SYNTAX_BINARY},
    {".ico", "image/x-icon", SYNTAX_BINARY},
    {".webp", "image/webp", SYNTAX_BINARY},
    {".bmp", "image/bmp", SYNTAX_BINARY},
    {".avif", "image/avif", SYNTAX_BINARY},
    {".woff", "font/woff", SYNTAX_BINARY},
    {".woff2", "font/woff2", SYNTAX_BINARY},
    {".ttf", "font/ttf", SYNTAX_BINARY},
    {".mp3", "audio/mpeg", SYNTAX_BINARY},
    {".wav", "audio/wav", SYNTAX_BINARY},
    {".pdf", "application/pdf", SYNTAX_BINARY},
    {".wasm", "application/wasm", SYNTAX_BINARY},
    {"", "application/octet-stream", SYNTAX_BINARY},
};

const FileType *file_type(const char *name) {
    const FileType *type = file_types;
    while (!path_has_extension(name, type->extension))
        type++;
    return type;
}
