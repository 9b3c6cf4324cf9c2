// Edits the list of files in a .dsj as text, since the file is the user's and the vendor's IDE's.
#include "project/file_list.h"

#include "dsc/os/files.h"
#include "dsc/os/json.h"

// A value in a JSON list or object, with its text.
typedef struct {
    const Json *value;
    Bytes text;
} Item;

typedef VECTOR(Item) Items;

static Bytes between(const uint8_t *start, const uint8_t *end) {
    return (Bytes){start, (size_t)(end - start)};
}

static const uint8_t *end_of(Bytes text) {
    return text.data + text.size;
}

static Bytes after_punctuation(Bytes text) {
    while (text.size && (text.data[0] <= ' ' || text.data[0] == ',' || text.data[0] == ':'))
        text = bytes_after(text, 1);
    return text;
}

static Bytes first_value(Arena *arena, Bytes text) {
    const Bytes rest = after_punctuation(text);
    size_t size = 0;
    os_json_parse(arena, rest, &size);
    return (Bytes){rest.data, size};
}

// The parser's tree has no positions, so this steps through the text beside it.
static Items items_of(Arena *arena, Item parent) {
    Items items = {0};
    const uint8_t *at = parent.text.data + 1;
    JSON_EACH (child, parent.value) {
        if (json_is(parent.value, JSON_OBJECT))
            at = end_of(first_value(arena, between(at, end_of(parent.text))));
        const Bytes text = first_value(arena, between(at, end_of(parent.text)));
        PUSH(arena, items, (Item){child, text});
        at = end_of(text);
    }
    return items;
}

static Item item_in(Arena *arena, Bytes text) {
    size_t size = 0;
    return (Item){os_json_parse(arena, text, &size), first_value(arena, text)};
}

// Its value is NULL if there is no such member.
static Item member_of(Arena *arena, Item object, const char *key) {
    const Json *const wanted = json_member(object.value, key);
    const Items members = items_of(arena, object);
    EACH (const Item, member, members)
        if (member->value == wanted)
            return *member;
    return (Item){0};
}

// An entry that is only a name, with no object around it, has a "file" and nothing else.
static Bytes with_member(Arena *arena, Bytes entry, const char *key, Bytes value) {
    const Item whole = item_in(arena, entry);
    const bool is_bare_name = json_is(whole.value, JSON_TEXT) && strcmp(key, "file") == 0;
    const Item member = is_bare_name ? whole : member_of(arena, whole, key);
    Buffer changed = {.arena = arena};
    if (!member.value)
        return entry;
    buffer_add_bytes(&changed, between(entry.data, member.text.data));
    buffer_add_bytes(&changed, value);
    buffer_add_bytes(&changed, between(end_of(member.text), end_of(entry)));
    return bytes_of(buffer_text(&changed));
}

// New entries are laid out like the first, unless that has members which may not suit them.
static bool is_plain_entry(const Json *entry) {
    return json_is(entry, JSON_TEXT) ||
           (json_text(entry, "file", NULL) &&
            json_count(entry) == (json_member(entry, "compile") ? 2 : 1));
}

static void read_entries(FileList *list, Bytes text, Item files) {
    const Items items = items_of(list->arena, files);
    const uint8_t *const inside = files.text.data + 1;
    const uint8_t *const start = items.count ? items.items[0].text.data : inside;
    const uint8_t *end = start;
    EACH (const Item, item, items) {
        const Json *const entry = item->value;
        const Json *const compile = json_member(entry, "compile");
        if (list->entries.count)
            list->entries.items[list->entries.count - 1].gap = between(end, item->text.data);
        PUSH(list->arena, list->entries,
             (FileEntry){.name =
                             json_is(entry, JSON_TEXT) ? entry->text : json_text(entry, "file", ""),
                         .is_compiled = !compile || json_is(compile, JSON_TRUE),
                         .json = item->text});
        end = end_of(item->text);
    }
    list->before = between(text.data, start);
    list->after = between(end, end_of(text));
    list->pattern = items.count && is_plain_entry(items.items[0].value)
                        ? items.items[0].text
                        : bytes_of("{\"file\":\"\",\"compile\":true}");
    list->gap = list->entries.count > 1
                    ? list->entries.items[0].gap
                    : bytes_of(arena_format(list->arena, ",%.*s", (int)(start - inside),
                                            (const char *)inside));
}

bool file_list_read(Arena *arena, const char *path, FileList *list, Error *error) {
    Bytes text;
    *list = (FileList){.arena = arena, .path = path};
    if (!file_read(arena, path, &list->saved, error) ||
        !text_from_saved(arena, path, list->saved, &text, error) ||
        !json_parse_object(arena, path, text, error))
        return false;
    // It is decoded again, to keep its own line ends.
    list->encoding = encoding_detect(list->saved);
    const Item files = encoding_decode(arena, list->encoding, list->saved, &text)
                           ? member_of(arena, item_in(arena, text), "files")
                           : (Item){0};
    if (!json_is(files.value, JSON_LIST))
        return FAIL(error, STATUS_PROJECT, "%s has no list of \"files\" to add to", path);
    read_entries(list, text, files);
    return true;
}

void file_list_enable(FileList *list, size_t place) {
    FileEntry *const entry = &list->entries.items[place];
    entry->json = with_member(list->arena, entry->json, "compile", bytes_of("true"));
    entry->is_compiled = true;
}

void file_list_insert(FileList *list, size_t place, const char *name) {
    Buffer quoted = {.arena = list->arena};
    buffer_add_json(&quoted, bytes_of(name));
    PUSH(list->arena, list->entries, (FileEntry){0});
    FileEntry *const entry = &list->entries.items[place];
    memmove(entry + 1, entry, (list->entries.count - 1 - place) * sizeof *entry);
    *entry =
        (FileEntry){.name = name,
                    .is_new = true,
                    .json = with_member(list->arena, list->pattern, "file", buffer_bytes(&quoted))};
    file_list_enable(list, place);
}

bool file_list_encode(const FileList *list, Bytes *saved, Error *error) {
    Buffer text = {.arena = list->arena};
    buffer_add_bytes(&text, list->before);
    for (size_t i = 0; i < list->entries.count; i++) {
        const FileEntry *const entry = &list->entries.items[i];
        buffer_add_bytes(&text, entry->json);
        if (i + 1 < list->entries.count)
            buffer_add_bytes(&text, entry->gap.size ? entry->gap : list->gap);
    }
    buffer_add_bytes(&text, list->after);
    return encoding_encode(list->arena, list->encoding, buffer_bytes(&text), saved) ||
           FAIL(error, STATUS_PROJECT,
                "the encoding of %s cannot hold that file's name; save the .dsj as UTF-8",
                list->path);
}
