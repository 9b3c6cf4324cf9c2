// Files from the source tree that are built into a program by scripts/embed.
#ifndef DSC_BASE_ASSETS_H
#define DSC_BASE_ASSETS_H

#include "dsc/bytes.h"

typedef struct {
    const char *name;
    const uint8_t *data; // A zero byte follows it.
    size_t size;
} Asset;

// Each table ends with a NULL name.
extern const Asset web_assets[], panel_assets[], template_assets[];

static inline Bytes asset_named(const Asset *assets, const char *name) {
    while (assets->name && strcmp(assets->name, name) != 0)
        assets++;
    return (Bytes){assets->data, assets->size};
}

#endif
