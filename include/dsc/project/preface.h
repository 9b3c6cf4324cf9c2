// What the opening comment of a library says about it:
//
//   ; The first sentence sums it up. Needs bytes.dsi and lock.dsi, and a port such as:
//   ;
//   ;   serialport Bus 3 256 256
#ifndef DSC_PROJECT_PREFACE_H
#define DSC_PROJECT_PREFACE_H

#include "dsc/base/text.h"

typedef struct {
    const char *summary;
    Strings needs; // The files that the sentence which starts with "Needs" names.
    // What the program must declare: the indented lines after that sentence, if it ends in a colon.
    const char *setup;
} Preface;

// Whatever the comment does not say is empty.
Preface preface_of(Arena *arena, Bytes text);

#endif
