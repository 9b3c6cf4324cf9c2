// Lists of strings, and the comparisons and searches that standard C lacks. Only ASCII letters have
// an upper and a lower case here.
#ifndef DSC_BASE_TEXT_H
#define DSC_BASE_TEXT_H

#include "dsc/base/arena.h"
#include "dsc/bytes.h"

typedef VECTOR(const char *) Strings;

bool strings_contain(const Strings *list, const char *text);

// These are strcmp, strncmp and strstr, with upper and lower case alike.
int compare_any_case(const char *a, const char *b);
int compare_start_any_case(const char *a, const char *b, size_t size);
const char *find_any_case(const char *text, const char *wanted);

Bytes without_final_spaces(Bytes text);

// The first place where `wanted` is in `bytes`, or NULL.
const void *find_bytes(const void *bytes, size_t size, const void *wanted, size_t wanted_size);

#endif
