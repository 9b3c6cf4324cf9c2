// The firmware of the emulator and of Linux boards: a hosted board in one libevent loop.
#ifndef DSC_PORTS_POSIX_POSIX_H
#define DSC_PORTS_POSIX_POSIX_H

#include "ports/hosted/hosted.h"
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>

typedef struct GpioInputs GpioInputs;
typedef struct Pinger Pinger;
typedef struct Resolver Resolver;

struct Platform {
    struct event_base *events;
    FlashFile flash, log;
    UsbLine usb;
    struct event *usb_reader;
    GpioInputs *gpio_inputs;
    Pinger *pinger;
    Resolver *resolver; // NULL until a name is looked up.
    bool has_mqtt_thread, has_mail_pipe;
    int mail_pipe[2]; // It carries the address of each letter whose thread has finished.
};

// loop.c
void loop_open(Hosted *board);
// Runs the board until it ends.
void loop_run(Hosted *board);
// Calls back whenever the descriptor is readable.
struct event *watch_descriptor(Hosted *board, int descriptor, Callback *callback, void *context);

// resolver.c. The address must be IPv4.
uint32_t address_in(const struct sockaddr *address);

// ping.c and usb_port.c
void ping_install(Hosted *board);
void usb_port_start(Hosted *board);

#endif
