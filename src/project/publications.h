// What dsc.json chooses for MQTT.
#ifndef DSC_PROJECT_PUBLICATIONS_H
#define DSC_PROJECT_PUBLICATIONS_H

#include "dsc/base/project_info.h"
#include "dsc/sema/model.h"
#include "dsc/symbols/symbols.h"

// Reads the project's "mqtt", and reports each mistake in it. `model` has no errors.
Publications publications_read(const Project *project, const Model *model,
                               Diagnostics *diagnostics);

#endif
