// Warnings that need the whole program: the traps of dScript.
#ifndef DSC_WARNINGS_WARNINGS_H
#define DSC_WARNINGS_WARNINGS_H

#include "dsc/sema/model.h"

// The model must have no errors.
void review_program(const Model *model, Diagnostics *diagnostics);

#endif
