// Plans the copy of a library and of what it needs, around whatever the project already has.
#include "dsc/characters.h"
#include "dsc/checksum.h"
#include "dsc/project/preface.h"
#include "project/plan.h"

// The size and CRC-32 of each library as it was released, without the space at its end. Only such a
// copy is known to hold no work of the user's, and may be replaced.
static const struct {
    uint32_t size, crc;
} released_copies[] = {
    {3516, 0xDD9321ED}, // bytes.dsi
    {1527, 0x879E4068}, // crc.dsi
    {3467, 0xC11D9C4E}, // float.dsi
    {5192, 0xEDE702C9}, // framing.dsi
    {678, 0x4676F97D},  // lock.dsi
    {3738, 0x852354D3}, // modbus.dsi
    {3343, 0xDF10E2D8}, // modbus_rtu.dsi
    {2021, 0xA3987C2B}, // modbus_tcp.dsi
    {6030, 0xB3E0D7FB}, // text.dsi
};

static bool is_current(const PlannedFile *copy) {
    return bytes_equal(without_final_spaces(copy->text),
                       without_final_spaces(library_text(copy->library)));
}

static bool is_as_released(const PlannedFile *copy) {
    const Bytes text = without_final_spaces(copy->text);
    for (size_t i = 0; i < COUNT_OF(released_copies); i++)
        if (released_copies[i].size == text.size && released_copies[i].crc == checksum_crc(0, text))
            return true;
    return false;
}

// Other projects may share a file that lies outside.
static bool is_in_project(const Plan *plan, const PlannedFile *file) {
    return bytes_start_with(bytes_of(file->real), path_join(plan->arena, plan->real_folder, ""));
}

static const char *way_to_renew(const Plan *plan, const PlannedFile *copy) {
    return arena_format(plan->arena, "to get this dsc's version, %s and run `dsc add %s`",
                        strpbrk(copy->name, "/\\") ? "take it off the .dsj's list"
                                                   : "move it out of the folder",
                        path_stem(plan->arena, copy->library->name));
}

static bool settle_text(Plan *plan, PlannedFile *file, const Asset *library) {
    if (file->real && !file->library)
        return FAIL(plan->error, STATUS_PROJECT,
                    "%s is a file of your own, and the library needs its name; rename it, in the "
                    ".dsj too if it is listed there, and try again",
                    file->path);
    if (file->real && is_current(file))
        return true;
    if (!file->real || (is_as_released(file) && is_in_project(plan, file)))
        plan_write(plan, file, library_text(library));
    else
        PLAN_WARN(plan, "%s %s, so it is kept as it is; %s", file->path,
                  is_as_released(file) ? "is older but lies outside the project"
                                       : "was edited or is from another version",
                  way_to_renew(plan, file));
    return true;
}

static PlannedFile *listed_copy(const Plan *plan, const Asset *library) {
    PlannedFile *found = NULL;
    for (size_t i = 0; i < plan->files.count; i++)
        if (plan->files.items[i]->library == library && (!found || plan_compiles(plan, i)))
            found = plan->files.items[i];
    return found;
}

bool plan_needs(Plan *plan, const PlannedFile *file, size_t *place) {
    const Strings needs = preface_of(plan->arena, file->text).needs;
    VECTOR(const PlannedFile *) added = {0};
    EACH (const char *const, name, needs) {
        const Asset *const library = library_named(*name);
        const PlannedFile *const need = library ? plan_library(plan, library, library->name) : NULL;
        if (library && !need)
            return false;
        if (need)
            PUSH(plan->arena, added, need);
    }
    EACH (const PlannedFile *const, need, added)
        *place = MAX(*place, MIN(plan_place(plan, *need) + 1, plan->files.count));
    return true;
}

static const PlannedFile *declarer_of(const Plan *plan, const Name *name) {
    for (size_t i = 0; i < plan->files.count; i++)
        if (plan_compiles(plan, i) && outline_find(&plan->files.items[i]->outline, name))
            return plan->files.items[i];
    return NULL;
}

// The first declaration that the library expects of the program, or NULL.
static const Heading *setup_heading(const Plan *plan, const PlannedFile *library) {
    const char *const setup = preface_of(plan->arena, library->text).setup;
    return outline_of(plan->arena, bytes_of(setup)).headings.items;
}

// A file of declarations alone stays ahead of the library that uses them. One with code must come
// after the library, whose constants it may need.
static size_t place_after_setup(const Plan *plan, const PlannedFile *library) {
    const Heading *const wanted = setup_heading(plan, library);
    const PlannedFile *const file = wanted ? declarer_of(plan, wanted->name) : NULL;
    if (!file)
        return 0;
    EACH (const Heading, heading, file->outline.headings)
        if (heading_is_routine(heading))
            return 0;
    return plan_place(plan, file) + 1;
}

static bool check_port_is_free(const Plan *plan, const PlannedFile *library, const Heading *port) {
    for (size_t i = 0; port->keyword.kind == TOKEN_OBJECT && i < plan->files.count; i++)
        EACH (const Heading, other, plan->files.items[i]->outline.headings)
            if (plan_compiles(plan, i) && other->keyword.kind == TOKEN_OBJECT &&
                other->keyword.value == port->keyword.value && other->number == port->number)
                return FAIL(plan->error, STATUS_PROJECT,
                            "%s needs a port named `%s`, and %s has port %d as `%s`; give that or "
                            "another port the name, and try again",
                            library->name, port->name->text, plan->files.items[i]->path,
                            port->number, other->name->text);
    return true;
}

// What the library expects of the program goes in a file of its own, so the copy stays unedited.
static bool plan_setup(Plan *plan, const PlannedFile *library) {
    Arena *const arena = plan->arena;
    const char *const setup = preface_of(arena, library->text).setup;
    const Heading *const wanted = setup_heading(plan, library);
    if (!wanted || declarer_of(plan, wanted->name))
        return true;
    const char *const name = library->library->name;
    PlannedFile *const file =
        plan_file(plan, arena_format(arena, "%s_setup.dsi", path_stem(arena, name)));
    if (!file || !check_port_is_free(plan, library, wanted))
        return false;
    if (file->real && !outline_find(&file->outline, wanted->name))
        return FAIL(plan->error, STATUS_PROJECT, "%s needs `%s`; declare it in %s, and try again",
                    name, wanted->name->text, file->path);
    if (!file->real)
        plan_write(plan, file,
                   bytes_of(arena_format(arena,
                                         "; What %s needs. Change it to suit, or empty this file "
                                         "if your program\n; declares the same name.\n\n%s",
                                         name, setup)));
    plan_list(plan, file, plan_place(plan, library));
    return true;
}

// A library goes as early as its needs allow, so that any declaration can use its constants.
const PlannedFile *plan_library(Plan *plan, const Asset *library, const char *name) {
    EACH (PlannedFile *const, planned, plan->libraries)
        if ((*planned)->library == library)
            return *planned;
    PlannedFile *const listed = listed_copy(plan, library);
    PlannedFile *const file = listed ? listed : plan_file(plan, name);
    if (!file || !settle_text(plan, file, library))
        return NULL;
    PUSH(plan->arena, plan->libraries, file);
    size_t place = 0;
    if (!plan_needs(plan, file, &place))
        return NULL;
    place = MAX(place, place_after_setup(plan, file));
    while (place < plan->files.count && plan->list.entries.items[place].is_new &&
           plan->files.items[place]->library)
        place++;
    plan_list(plan, file, place);
    return plan_setup(plan, file) ? file : NULL;
}

static bool check_kept_copy(const Plan *plan, const PlannedFile *copy) {
    const Outline current = outline_of(plan->arena, library_text(copy->library));
    EACH (const Heading, heading, current.headings)
        EACH (PlannedFile *const, user, plan->libraries)
            if (*user != copy && !declarer_of(plan, heading->name) &&
                names_find(&(*user)->outline.words, name_bytes(heading->name)))
                return FAIL(plan->error, STATUS_PROJECT, "%s uses `%s`, which %s lacks; %s",
                            (*user)->name, heading->name->text, copy->path,
                            way_to_renew(plan, copy));
    return true;
}

static void warn_of_shared_names(Plan *plan, const PlannedFile *library, const PlannedFile *own) {
    EACH (const Heading, heading, own->outline.headings)
        if (outline_find(&library->outline, heading->name))
            PLAN_WARN(plan,
                      "%s and %s both declare `%s`; dsc keeps them apart, but rename yours for the "
                      "vendor's IDE",
                      own->path, library->name, heading->name->text);
}

bool plan_check_names(Plan *plan) {
    EACH (PlannedFile *const, library, plan->libraries) {
        if (!is_current(*library) && !check_kept_copy(plan, *library))
            return false;
        for (size_t i = 0; i < plan->files.count; i++)
            if (plan_compiles(plan, i) && !plan->files.items[i]->library)
                warn_of_shared_names(plan, *library, plan->files.items[i]);
    }
    return true;
}
