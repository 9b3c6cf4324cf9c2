// Finds the address of every place that the program reaches. It applies routes, and blocks anything
// beyond this machine.
#include "dsc/base/names.h"
#include "dsc/os/console.h"
#include "ports/hosted/hosted.h"
#include <stdio.h>

enum { LOOKUP_LIMIT = 64, REPORT_LIMIT = 100, DNS_PORT = 53 };

typedef struct {
    Hosted *board; // NULL if the place is free.
    HostPort place;
    Location location;
    Ticket ticket;
    void *context;
    Located *located;
} Lookup;

struct Network {
    VECTOR(Route) routes;
    bool is_open;
    Names reported;
    Lookup lookups[LOOKUP_LIMIT];
};

static void block(Lookup *lookup) {
    Network *const network = lookup->board->network;
    const HostPort *const place = &lookup->place;
    char target[sizeof place->host + 8];
    lookup->location = (Location){.failure = "it is blocked without --allow-net or --route"};
    if (snprintf(target, sizeof target, place->port ? "%s:%u" : "%s", place->host, place->port) <
            0 ||
        network->reported.count >= REPORT_LIMIT)
        return;
    lookup->location.is_blocked = true;
    if (!names_intern(&network->reported, bytes_of(target))->tag++)
        say("blocked traffic to %s; allow it with --allow-net, or redirect it with --route",
            target);
}

static bool follow_route(const Network *network, const HostPort *place, Endpoint *endpoint) {
    EACH (const Route, route, network->routes) {
        if (compare_any_case(route->from.host, place->host) != 0 ||
            (place->port && place->port != route->from.port))
            continue;
        *endpoint = route->to;
        return true;
    }
    return false;
}

// A name server of the program's own counts only if it is on this machine, or has a route.
static void add_own_name_server(Hosted *board, NameServers *servers, BindingKey key) {
    HostPort place;
    Endpoint endpoint = {.port = DNS_PORT};
    if (host_port_set(&place, machine_setting_text(&board->machine, key), DNS_PORT) &&
        (follow_route(board->network, &place, &endpoint) ||
         (address_parse(place.host, &endpoint.address) && address_is_loopback(endpoint.address))))
        servers->own[servers->count++] = endpoint;
}

NameServers network_name_servers(Hosted *board) {
    NameServers servers = {0};
    add_own_name_server(board, &servers, KEY_DNS1);
    add_own_name_server(board, &servers, KEY_DNS2);
    servers.uses_system = !servers.count && board->network->is_open;
    return servers;
}

static void finish(void *context) {
    const Lookup lookup = *(const Lookup *)context;
    ((Lookup *)context)->board = NULL;
    pace_catch_up(lookup.board);
    lookup.located(lookup.board, lookup.ticket, lookup.context, lookup.location);
}

// The program may learn any name's address, which it asks for with no port and no context. Only
// using an address beyond this machine is blocked.
static void conclude(Lookup *lookup) {
    Location *const location = &lookup->location;
    const bool is_used = lookup->place.port || lookup->context;
    if (!location->failure && !location->endpoint.address)
        location->failure = "0.0.0.0 is no host's address";
    if (is_used && !location->failure && !address_is_loopback(location->endpoint.address) &&
        !lookup->board->network->is_open)
        block(lookup);
    call_soon(lookup->board, finish, lookup);
}

static void on_answer(void *context, NameResult result, uint32_t address) {
    Lookup *const lookup = context;
    if (result == NAME_FOUND)
        lookup->location.endpoint.address = address;
    else
        lookup->location.failure =
            result == NAME_UNKNOWN ? "there is no such name" : "no name server gave its address";
    conclude(lookup);
}

static void ask_name_servers(Lookup *lookup) {
    const char *const obstacle = name_look_up(lookup->board, lookup->place.host, on_answer, lookup);
    if (!obstacle)
        return;
    if (lookup->board->network->is_open)
        lookup->location.failure = obstacle;
    else
        block(lookup);
    conclude(lookup);
}

static Lookup *free_lookup(Network *network) {
    for (Lookup *lookup = network->lookups; lookup < network->lookups + LOOKUP_LIMIT; lookup++)
        if (!lookup->board)
            return lookup;
    return NULL;
}

bool network_name_place(Hosted *board, const char *thing, const ClientRequest *request,
                        HostPort *place) {
    if (host_port_set(place, request->host, request->port))
        return true;
    activity_fail_sparingly(&board->activity, ACTIVITY_CONNECTION,
                            "the %s to \"%.*s\" failed: that is not a host's name or address",
                            thing, (int)request->host.size, (const char *)request->host.data);
    return false;
}

bool network_locate(Hosted *board, const HostPort *place, Ticket ticket, void *context,
                    Located *located) {
    Lookup *const lookup = free_lookup(board->network);
    if (!lookup) {
        activity_fail_sparingly(&board->activity, ACTIVITY_CONNECTION,
                                "cannot look for %s: %d other lookups are under way", place->host,
                                LOOKUP_LIMIT);
        return false;
    }
    *lookup = (Lookup){board, *place, {.endpoint.port = place->port}, ticket, context, located};
    Endpoint *const endpoint = &lookup->location.endpoint;
    if (follow_route(board->network, place, endpoint) ||
        address_parse(place->host, &endpoint->address))
        conclude(lookup);
    else
        ask_name_servers(lookup);
    return true;
}

static void on_resolved(Hosted *board, Ticket ticket, void *context, Location location) {
    (void)context;
    machine_complete(&board->machine, ticket, (int32_t)location.endpoint.address, (Bytes){0});
}

static bool resolve(void *board, Ticket ticket, Bytes host) {
    HostPort place;
    return host_port_set(&place, host, 0) &&
           network_locate(board, &place, ticket, NULL, on_resolved);
}

bool network_is_open(const Hosted *board) {
    return board->network->is_open;
}

void network_install(Hosted *board) {
    Network *const network = board->network = NEW(board->arena, Network);
    network->is_open = boot_number(board, "allow-net", 0);
    network->reported.arena = board->arena;
    Route route;
    for (size_t i = 0; boot_argument(board, "route", i); i++)
        if (route_parse(boot_argument(board, "route", i), &route))
            PUSH(board->arena, network->routes, route);
    board->hal.resolve = resolve;
    own_addresses_find(board);
}
