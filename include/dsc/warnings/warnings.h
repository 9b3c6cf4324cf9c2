// Warnings that need the whole program: the traps of dScript.
#ifndef DSC_REVIEW_H
#define DSC_REVIEW_H

#include "dsc/model.h"

// The model must have no errors.
void review_program(const Model *model, Diagnostics *diagnostics);

#endif
