// Collects the changes to a file in any order, and applies them. That gives the text to serve, and
// the holes where the server fills in values.
#include "webpack/packer.h"
#include <stdlib.h>

static void add_edit(SiteFile *file, Range range, Edit edit) {
    edit.at = range.start;
    edit.removed = range.end - range.start;
    edit.order = file->edits.count;
    PUSH(file->plain.arena, file->edits, edit);
}

void replace_text(SiteFile *file, Range range, const char *text) {
    add_edit(file, range, (Edit){.text = text, .variable = -1});
}

void insert_text(SiteFile *file, size_t at, const char *text) {
    replace_text(file, (Range){at, at}, text);
}

void replace_with_hole(SiteFile *file, Range range, int32_t variable, WebContext context) {
    add_edit(file, range, (Edit){.text = "", .variable = variable, .context = context});
}

static int compare_edits(const void *first, const void *second) {
    const Edit *const a = first;
    const Edit *const b = second;
    return a->at != b->at ? (a->at > b->at) - (a->at < b->at)
                          : (a->order > b->order) - (a->order < b->order);
}

void apply_edits(SiteFile *file) {
    size_t copied = 0;
    if (file->edits.count)
        qsort(file->edits.items, file->edits.count, sizeof(Edit), compare_edits);
    EACH (const Edit, edit, file->edits) {
        buffer_add_bytes(&file->plain, bytes_after((Bytes){file->text.data, edit->at}, copied));
        buffer_add_text(&file->plain, edit->text);
        copied = MAX(copied, edit->at + edit->removed);
        if (edit->variable < 0)
            continue;
        buffer_add_binary(&file->holes, 4, (uint32_t)file->plain.size);
        buffer_add_binary(&file->holes, 2, (uint32_t)edit->variable);
        buffer_add_binary(&file->holes, 2, edit->context);
    }
    buffer_add_bytes(&file->plain, bytes_after(file->text, copied));
}
