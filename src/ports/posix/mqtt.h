// What the firmware's main needs of --mqtt.
#ifndef DSC_PORTS_POSIX_MQTT_H
#define DSC_PORTS_POSIX_MQTT_H

#include "ports/hosted/hosted.h"

// Follows hosted_boot. Returns whether it started a thread, which lasts as long as the process.
// The end of the process drops the connection, and the broker then says that the board is offline.
bool mqtt_start(Hosted *board);

#endif
