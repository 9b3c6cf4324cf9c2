// Every address that the program reaches comes from here, so this is where routes apply and where
// anything beyond this machine is blocked.
#include "dsc/names.h"
#include "ports/posix/posix.h"
#include <event2/dns.h>
#include <ifaddrs.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { LOOKUP_LIMIT = 64, REPORT_LIMIT = 100, DNS_PORT = 53 };

struct Network {
    VECTOR(Route) routes;
    bool is_open;
    Names reported;
    struct evdns_base *dns;
    unsigned lookups;
};

typedef struct {
    Posix *board;
    HostPort place;
    Endpoint endpoint;
    Ticket ticket;
    void *context;
    Located *located;
} Lookup;

static void report_blocked(Network *network, const HostPort *place) {
    char target[sizeof place->host + 8];
    if (snprintf(target, sizeof target, place->port ? "%s:%u" : "%s", place->host, place->port) < 0)
        return;
    if (network->reported.count >= REPORT_LIMIT ||
        names_intern(&network->reported, bytes_of(target))->tag++)
        return;
    say("blocked traffic to %s; allow it with --allow-net, or redirect it with --route", target);
}

// Finds where `place` leads without asking a name server.
static bool locate_directly(const Network *network, const HostPort *place, Endpoint *endpoint) {
    EACH (const Route, route, network->routes) {
        if (strcasecmp(route->from.host, place->host) != 0 ||
            (place->port && place->port != route->from.port))
            continue;
        *endpoint = route->to;
        return true;
    }
    endpoint->port = place->port;
    return address_parse(place->host, &endpoint->address);
}

// A name server of the program's own counts only if it is on this machine, or routed there.
static bool add_local_name_server(Posix *board, struct evdns_base *dns, BindingKey key) {
    HostPort place;
    Endpoint endpoint;
    if (!host_port_set(&place, machine_setting_text(&board->machine, key), DNS_PORT) ||
        !locate_directly(board->network, &place, &endpoint) ||
        !address_is_loopback(endpoint.address))
        return false;
    const struct sockaddr_in address = endpoint_socket_address(endpoint);
    return evdns_base_nameserver_sockaddr_add(dns, (const struct sockaddr *)&address,
                                              sizeof address, 0) == 0;
}

static struct evdns_base *name_servers(Posix *board) {
    Network *const network = board->network;
    if (!network->dns) {
        network->dns = required(evdns_base_new(board->events, 0));
        const bool has_first = add_local_name_server(board, network->dns, KEY_DNS1);
        if (!add_local_name_server(board, network->dns, KEY_DNS2) && !has_first && network->is_open)
            evdns_base_resolv_conf_parse(network->dns, DNS_OPTIONS_ALL, "/etc/resolv.conf");
        require(evdns_base_set_option(network->dns, "timeout", "2") == 0 &&
                evdns_base_set_option(network->dns, "attempts", "2") == 0);
    }
    return evdns_base_count_nameservers(network->dns) ? network->dns : NULL;
}

static void finish(int descriptor, short what, void *context) {
    const Lookup lookup = *(const Lookup *)context;
    (void)descriptor, (void)what;
    free(context);
    lookup.board->network->lookups--;
    pace_catch_up(lookup.board);
    lookup.located(lookup.board, lookup.ticket, lookup.context, lookup.endpoint);
}

// A name may be looked up (port 0, no context) wherever it leads, but not used.
static void conclude(Lookup *lookup) {
    Network *const network = lookup->board->network;
    const bool is_used = lookup->place.port || lookup->context;
    if (is_used && lookup->endpoint.address && !address_is_loopback(lookup->endpoint.address) &&
        !network->is_open) {
        report_blocked(network, &lookup->place);
        lookup->endpoint.address = 0;
    }
    require(event_base_once(lookup->board->events, -1, EV_TIMEOUT, finish, lookup, NULL) == 0);
}

static void on_answer(int result, struct evutil_addrinfo *answer, void *context) {
    Lookup *const lookup = context;
    if (result == 0 && answer)
        lookup->endpoint.address =
            get32((const uint8_t *)&((const struct sockaddr_in *)(const void *)answer->ai_addr)
                      ->sin_addr);
    if (answer)
        evutil_freeaddrinfo(answer);
    conclude(lookup);
}

bool network_locate(Posix *board, const HostPort *place, Ticket ticket, void *context,
                    Located *located) {
    if (board->network->lookups == LOOKUP_LIMIT)
        return false;
    board->network->lookups++;
    Lookup *const lookup = required(malloc(sizeof *lookup));
    *lookup = (Lookup){board, *place, {0}, ticket, context, located};
    if (locate_directly(board->network, place, &lookup->endpoint)) {
        conclude(lookup);
    } else if (name_servers(board)) {
        evdns_getaddrinfo(
            name_servers(board), place->host, NULL,
            &(struct evutil_addrinfo){.ai_family = AF_INET, .ai_socktype = SOCK_STREAM}, on_answer,
            lookup);
    } else {
        report_blocked(board->network, place);
        conclude(lookup);
    }
    return true;
}

static void on_resolved(Posix *board, Ticket ticket, void *context, Endpoint endpoint) {
    (void)context;
    machine_complete(&board->machine, ticket, (int32_t)endpoint.address, (Bytes){0});
}

static bool resolve(void *board, Ticket ticket, Bytes host) {
    HostPort place;
    return host_port_set(&place, host, 0) &&
           network_locate(board, &place, ticket, NULL, on_resolved);
}

// A board that listens everywhere goes by the host's first address that others can reach.
static uint32_t own_address(const Posix *board) {
    const char *const bind = boot_argument(board, "bind", 0);
    uint32_t address = LOOPBACK;
    struct ifaddrs *all = NULL;
    if (!bind || !address_parse(bind, &address) || address || getifaddrs(&all) != 0)
        return address;
    for (const struct ifaddrs *each = all; each && (!address || address_is_loopback(address));
         each = each->ifa_next)
        if (each->ifa_addr && each->ifa_addr->sa_family == AF_INET)
            address =
                get32((const uint8_t *)&((const struct sockaddr_in *)(const void *)each->ifa_addr)
                          ->sin_addr);
    freeifaddrs(all);
    return address;
}

void network_install(Posix *board) {
    Network *const network = board->network = NEW(board->arena, Network);
    network->is_open = boot_number(board, "allow-net", 0);
    network->reported.arena = board->arena;
    Route route;
    for (size_t i = 0; boot_argument(board, "route", i); i++)
        if (route_parse(boot_argument(board, "route", i), &route))
            PUSH(board->arena, network->routes, route);
    board->hal.resolve = resolve;
    board->machine.address = own_address(board);
}
