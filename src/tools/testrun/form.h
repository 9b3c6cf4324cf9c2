// A page's forms as a browser holds them, and what it sends when a user fills one in.
#ifndef DSC_TOOLS_TESTRUN_FORM_H
#define DSC_TOOLS_TESTRUN_FORM_H

#include "dsc/base/buffer.h"
#include "dsc/base/error.h"

typedef enum {
    CONTROL_TEXT,
    CONTROL_FIXED, // Hidden or read-only.
    CONTROL_CHECKBOX,
    CONTROL_CHOICE, // A radio button, or an option of a list that takes one.
    CONTROL_BUTTON,
} ControlKind;

typedef struct {
    ControlKind kind;
    const char *name;
    const char *value;           // NULL if it holds a character reference that is not known.
    const char *label;           // Of an option, or NULL.
    const char *action, *method; // With which a button overrides its form's, or NULL.
    bool is_on;                  // Ticked, selected or pressed. Text is always on.
    bool is_disabled;
    const char *owner; // The id in its `form` attribute, or NULL.
    size_t form;       // The form that it stands in, counted from 1.
} Control;

typedef VECTOR(Control) Controls;

typedef struct {
    const char *id, *name, *action, *method;
    Controls controls;
} PageForm;

typedef VECTOR(PageForm) PageForms;

typedef struct {
    const char *action;
    bool is_post;
    Bytes fields; // URL-encoded.
} Submission;

// form_reader.c
PageForms forms_read(Arena *arena, Bytes page);

// form_filler.c. Makes `changes`, written as Name=value&..., to the one form that can take them.
// `id` narrows the choice unless it is empty. An error's message is worded to follow the page's
// name.
bool form_fill(Arena *arena, const PageForms *forms, const char *id, Bytes changes,
               Submission *submission, Error *error);

#endif
